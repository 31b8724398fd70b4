/**
 * One value for the whole process. A dev server that reloads modules evaluates Lantern again,
 * and module-level state would then double every hook.
 */
export function processWide<T>(name: string, create: () => T): T {
  const holder = globalThis as Record<symbol, T | undefined>
  const key = Symbol.for(`hono-lantern.${name}`)
  holder[key] ??= create()
  return holder[key]
}
