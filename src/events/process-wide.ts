/**
 * One value for the whole process. A dev server that reloads modules evaluates Lantern again, and
 * module-level state would then double every hook. In a Worker, the profiler also has its own copy
 * of the modules that it shares with the broker and the MVC layer.
 */
export function processWide<T>(name: string, create: () => T): T {
  const holder = globalThis as Record<symbol, T | undefined>
  const key = Symbol.for(`hono-lantern.${name}`)
  holder[key] ??= create()
  return holder[key]
}
