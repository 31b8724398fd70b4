import type { Context } from 'hono'
import type { Scope } from '../../../src/authoring/index.ts'
import { ownValue } from '../own-value.ts'
import { type BetterAuthLogin, sightings } from './sightings.ts'

const tokenOf = (session: unknown): unknown => ownValue(session, 'token')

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
  return seen?.found ?? seen?.created.findLast(isHandedOver) ?? inVariables(c)
}
