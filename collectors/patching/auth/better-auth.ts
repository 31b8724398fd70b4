import type { AsyncLocalStorage } from 'node:async_hooks'
import type { Context } from 'hono'
import type { Scope } from '../../../src/authoring/index.ts'
import { ownValue } from '../own-value.ts'
import { type BetterAuthLogin, sightings } from './sightings.ts'

// Better Auth runs each endpoint, from its handler or from `auth.api`, inside an AsyncLocalStorage
// that all its copies share through a global. The store is the endpoint's context, in which the
// session is left. Watching that needs no import and no handle on the app's `auth`.
export const GLOBAL = Symbol.for('better-auth:global')
export const ENDPOINT_STORAGE = 'endpointContextAsyncStorage'

export const tokenOf = (session: unknown): unknown => ownValue(session, 'token')

/** Whether the running code is an endpoint of a Better Auth that has a `secondaryStorage`. */
export function isInBetterAuthWithStorage(): boolean {
  const storage: AsyncLocalStorage<object> | undefined = Reflect.get(globalThis, GLOBAL)?.context?.[
    ENDPOINT_STORAGE
  ]
  return Boolean(ownValue(ownValue(storage?.getStore(), 'context'), 'secondaryStorage'))
}

/** Reads `{ session, user }`, as `getSession` gives it. */
export function loginIn(value: unknown): BetterAuthLogin | undefined {
  const session = ownValue(value, 'session')
  const user = ownValue(value, 'user')
  return user && typeof tokenOf(session) === 'string'
    ? { session: session as object, user }
    : undefined
}

/** Other libraries' sessions go by the same variable, so this one is known by its fields. */
function inVariables(c: Context): BetterAuthLogin | undefined {
  const session = c.get('session')
  if (!session) return undefined
  const login = loginIn(session) ?? loginIn({ session, user: c.get('user') })
  const has = (name: string): boolean => ownValue(login?.session, name) !== undefined
  return ['userId', 'expiresAt', 'userAgent'].every(has) ? login : undefined
}

/** The session of Better Auth that the app loaded for this request, or began with its response. */
export function betterAuthLogin(c: Context, scope: Scope): BetterAuthLogin | undefined {
  const seen = sightings.peek(scope)
  const isHandedOver = ({ session }: BetterAuthLogin): boolean =>
    c.finalized && c.res.headers.getSetCookie().some((it) => it.includes(`=${tokenOf(session)}`))
  const isEnded = seen?.found && tokenOf(seen.found.session) === seen.endedToken
  if (seen?.found && !isEnded) return seen.found
  const created = seen?.created.findLast(isHandedOver)
  return created ?? (seen?.found ? { ...seen.found, isEnded: true } : inVariables(c))
}
