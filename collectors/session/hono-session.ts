import type { Context } from 'hono'
import { contain } from '../../src/authoring/internal.ts'
import { hasMethods, type SessionSource, type Values } from './source.ts'

type Stored = Values | null

interface Session {
  readonly data: Stored
  get(refresh?: (expired: Stored) => unknown): Promise<Stored>
  update(data: Stored | ((stored: Stored) => Stored)): Promise<void>
}

/** With no storage, the values share the cookie with these. */
const CLAIMS = ['sid', 'exp', 'iat']

/**
 * The session of `@hono/session`. Its `get` can set a cookie and drop a pending update, so only
 * the editor calls it; `data` is safe, and throws until the app has loaded the session.
 */
export function fromHonoSession(c: Context): SessionSource | undefined {
  const session: Session = c.get('session')
  if (!hasMethods(session, 'get', 'update', 'delete') || !('data' in session)) return undefined
  const inCookie = !c.get('sessionStorage')
  /** In a cookie, an update is merged over what was there, though `data` does not show that. */
  let underneath: Stored = null

  return {
    library: '@hono/session',
    read() {
      try {
        const { data } = session
        if (!inCookie || !data) return { data: data ?? {}, flash: {} }
        const merged = Object.entries({ ...underneath, ...data })
        return { data: Object.fromEntries(merged.filter(([, it]) => it !== undefined)), flash: {} }
      } catch (fault) {
        return /destroyed/i.test(String(fault)) ? 'destroyed' : 'unloaded'
      }
    },
    watch(onLoad) {
      const { get, update } = session
      const loaded = (stored: Stored): Stored => {
        onLoad({ data: stored ?? {}, flash: {} })
        return stored
      }
      const replacing = (stored: Stored): Stored => {
        underneath = contain('session', () => stored && { ...stored }) ?? null
        return loaded(stored)
      }
      // The object is made anew for each request, so there is nothing to undo.
      Reflect.set(session, 'get', ((refresh) => {
        underneath = null
        return get.call(session, refresh && ((old) => refresh(replacing(old)))).then(loaded)
      }) satisfies Session['get'])
      Reflect.set(session, 'update', ((data) =>
        update.call(session, (stored) => {
          replacing(stored)
          return typeof data === 'function' ? data(stored) : data
        })) satisfies Session['update'])
    },
    load: () => session.get(),
    write: (change) =>
      session.update((stored) => {
        const after = change(stored ?? {})
        if (!inCookie) return after
        const claim = CLAIMS.find((name) => Object.hasOwn(after, name))
        if (claim) throw new Error(`@hono/session keeps the name "${claim}". Choose another.`)
        // Leaving a name out would keep its old value; `undefined` drops it from the cookie.
        const dropped = Object.keys(stored ?? {}).map((name) => [name, undefined])
        return { ...Object.fromEntries(dropped), ...after }
      }),
  }
}
