import type { Context } from 'hono'
import { hasMethods, type SessionSource, type Values } from './source.ts'

interface Session {
  getCache(): {
    _id?: string
    _data?: Record<string, { value: unknown; flash: boolean }>
    _delete?: boolean
  }
  set(name: string, value: unknown): void
  flash(name: string, value: unknown): void
}

/**
 * hono-sessions cannot list its values, and its `get` consumes a flash, so this reads its cache.
 * A version whose cache has another shape counts as no session.
 */
export function fromHonoSessions(c: Context): SessionSource | undefined {
  const session: Session = c.get('session')
  if (!hasMethods(session, 'getCache', 'set', 'flash')) return undefined
  if (!session.getCache()?._data) return undefined

  function values(keep: (isFlash: boolean) => boolean): Values {
    const entries = Object.entries(session.getCache()._data ?? {})
    return Object.fromEntries(
      entries.flatMap(([name, entry]) => (keep(entry?.flash) ? [[name, entry?.value]] : [])),
    )
  }

  return {
    library: 'hono-sessions',
    id: () => session.getCache()._id,
    read: () =>
      session.getCache()._delete
        ? 'destroyed'
        : { data: values((isFlash) => !isFlash), flash: values((isFlash) => isFlash) },
    write(change) {
      const flash = values((isFlash) => isFlash)
      const before = values(() => true)
      const after = change(before)
      // As `forget` does, which older versions lack.
      for (const name of Object.keys(before)) {
        if (!Object.hasOwn(after, name)) delete session.getCache()._data?.[name]
      }
      for (const [name, value] of Object.entries(after)) {
        if (Object.hasOwn(before, name) && before[name] === value) continue
        if (Object.hasOwn(flash, name)) session.flash(name, value)
        else session.set(name, value)
      }
    },
  }
}
