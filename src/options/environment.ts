import { warnOnce } from '../profiler/faults.ts'
import { runtime } from '../runtime/index.ts'

/** The values of `NODE_ENV` under which nobody expects a toolbar, so no warning is printed. */
const QUIET = ['production', 'test']

/**
 * The `NODE_ENV` that keeps Lantern off, if there is one. A bundler may have fixed the value at
 * build time, as `development` even, so the real environment has a say too.
 */
function otherEnvironment(): string | undefined {
  // `set NODE_ENV=development && node …` on Windows leaves a space at the end of the value.
  return [runtime.nodeEnv(), runtime.environment().NODE_ENV].find(
    (value) => value && value.trim() !== 'development',
  )
}

export function isDevelopment(): boolean {
  return otherEnvironment() === undefined
}

/** Says why Lantern is off, where `NODE_ENV` may well have been meant as development. */
export function explainEnvironment(): void {
  const environment = otherEnvironment()
  if (environment === undefined || QUIET.includes(environment.trim())) return
  warnOnce(
    `Off, because NODE_ENV is "${environment}". Set NODE_ENV=development, or pass the enabled option: true turns it on, and false ends this message.`,
  )
}
