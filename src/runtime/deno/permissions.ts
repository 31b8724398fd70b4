interface Permission {
  name: 'env' | 'read' | 'write'
  variable?: string
  path?: string
}

declare const Deno: { permissions: { querySync(permission: Permission): { state: string } } }

/** Asking never prompts, whereas trying would stop the app at a question in its terminal. */
export function isGranted(permission: Permission): boolean {
  try {
    return Deno.permissions.querySync(permission).state === 'granted'
  } catch {
    return false
  }
}

export const mayReadNodeEnv = (): boolean => isGranted({ name: 'env', variable: 'NODE_ENV' })

/** One line that names the permissions which are missing, and what each would add. */
export function permissionAdvice(): string | undefined {
  const nodeEnv = mayReadNodeEnv()
    ? ''
    : ', and NODE_ENV, without which production cannot turn Lantern off'
  const gains = [
    ['read', 'source lines, and the queries of database packages'],
    ['write', 'with --allow-read, a history that survives a restart'],
    ['env', `the environment${nodeEnv}`],
  ] as const
  const missing = gains.filter(([name]) => !isGranted({ name }))
  if (missing.length === 0) return undefined
  const list = missing.map(([name, gain]) => `--allow-${name} (${gain})`).join(', ')
  return `These permissions would add more: ${list}.`
}
