import type { Context } from 'hono'

/** What a handler is likely to read first. Hono's own dispatch reads `res` and `error`. */
const MEMBERS = [
  ...['req', 'env', 'var', 'get', 'set', 'header', 'status'],
  ...['body', 'text', 'json', 'html', 'render', 'redirect', 'notFound'],
]

/**
 * Calls `onUse` at each read of a member of this context, until the function that it returns is
 * called. Reads are watched and not calls, since Bun drops the frame of `(c) => c.text('')` as it calls.
 */
export function watchContextUse(c: Context, onUse: (getter: () => unknown) => void): () => void {
  const undos = MEMBERS.map((name) => {
    const own = Object.getOwnPropertyDescriptor(c, name)
    function get(): unknown {
      onUse(get)
      if (!own) return Reflect.get(Object.getPrototypeOf(c), name, c)
      return own.get ? own.get.call(c) : own.value
    }
    function set(value: unknown): void {
      undo()
      Reflect.set(c, name, value)
    }
    function undo(): void {
      if (Object.getOwnPropertyDescriptor(c, name)?.get !== get) return
      if (own) Reflect.defineProperty(c, name, own)
      else Reflect.deleteProperty(c, name)
    }
    const enumerable = own?.enumerable ?? false
    Reflect.defineProperty(c, name, { get, set, enumerable, configurable: true })
    return undo
  })
  return () => {
    for (const undo of undos) undo()
  }
}
