import type { Context } from 'hono'
import { hasMethods, type SourceFinder } from './source.ts'

/**
 * Connects the session panel to another library.
 * @example
 * const adapter: SessionAdapter = {
 *   read: (c) => c.get('visit') && { data: c.get('visit').values },
 *   write: (c, data) => c.get('visit').replace(data),
 * }
 */
export interface SessionAdapter {
  /** Shown in the panel. */
  name?: string
  /**
   * The session as it is now, or `undefined` until its middleware has run. It is called several
   * times in a request, so it must be synchronous and have no side effect.
   */
  read(c: Context): { data: object; flash?: object | undefined } | null | undefined
  /** Replaces the data, inside the session middleware. Without it the panel is read-only. */
  write?(c: Context, data: Record<string, unknown>): unknown
}

export function fromAdapter(adapter: SessionAdapter): SourceFinder {
  const canWrite = hasMethods(adapter, 'write')
  if (!hasMethods(adapter, 'read') || (adapter.write !== undefined && !canWrite)) {
    throw new TypeError(
      'sessionCollector(): "adapter" must have a read function, and may have a write function.',
    )
  }

  function contentsOf(c: Context) {
    const found = adapter.read(c)
    // Left unhandled, its rejection would end the process.
    if (found instanceof Promise) found.catch(() => {})
    if (found instanceof Promise || (found && !('data' in found))) {
      throw new TypeError("The adapter's read must return { data } or undefined, and not be async.")
    }
    return found?.data ? { data: { ...found.data }, flash: { ...found.flash } } : undefined
  }

  return (c) =>
    contentsOf(c) && {
      library: adapter.name ?? 'adapter',
      read: () => contentsOf(c) ?? 'destroyed',
      write: canWrite
        ? (change) => adapter.write?.(c, change(contentsOf(c)?.data ?? {}))
        : undefined,
    }
}
