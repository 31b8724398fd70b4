import { types } from 'node:util'
import type { Context } from 'hono'
import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { stepsOf } from '../../src/authoring/internal.ts'
import { betterAuthLogin } from '../patching/auth/better-auth.ts'
import { sightings, type Variable } from '../patching/auth/sightings.ts'
import { ownValue } from '../patching/own-value.ts'

/** Who made a request. */
export interface Identity {
  user: unknown
  /** How that is known, for the panel. Default `custom`. */
  via?: string | undefined
  claims?: object | undefined
  /** A date, its ISO text, or milliseconds since 1970. Default: the `exp` of the claims. */
  expiresAt?: Date | string | number | undefined
}

export type IdentityReader = (c: Context) => Identity | null | undefined
export type Found = Identity & { site?: CallSite | undefined; signedOut?: true }

const USER_CLAIMS = ['sub', 'id', 'userId', 'name', 'username', 'preferred_username', 'email']

/** A function, a promise or a proxy stands for a user who has yet to be loaded. */
const isLoaded = (value: unknown): boolean =>
  Boolean(value) && typeof value !== 'function' && !types.isPromise(value) && !types.isProxy(value)

/** The middleware that ran just before the variable was first seen. */
function setterOf(variable: Variable, scope: Scope): CallSite | undefined {
  const next = sightings.peek(scope)?.setBefore[variable]
  const step = next === undefined ? undefined : stepsOf(scope)[next - 1]
  return step?.startMs === null ? undefined : step?.site
}

function userInClaims(claims: object): object {
  const fields = USER_CLAIMS.map((name) => [name, ownValue(claims, name)])
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined))
}

export function fromKnownSources(c: Context, scope: Scope): Found | undefined {
  const payload: unknown = c.get('jwtPayload')
  const claims = typeof payload === 'object' && isLoaded(payload) ? Object(payload) : undefined
  const user: unknown = isLoaded(c.get('user')) ? c.get('user') : undefined
  const login = betterAuthLogin(c, scope)
  if (login) {
    const expiresAt = ownValue(login.session, 'expiresAt') as Identity['expiresAt']
    const site = login.site ?? setterOf('user', scope)
    if (login.isEnded) return { via: 'better-auth', user: login.user, site, signedOut: true }
    return { via: 'better-auth', user: login.user, claims, expiresAt, site }
  }
  if (claims) {
    const site = setterOf('jwtPayload', scope)
    return { via: 'jwt', user: user ?? userInClaims(claims), claims, site }
  }
  return user ? { via: 'c.var.user', user, site: setterOf('user', scope) } : undefined
}

/** Calls the `read` option, and checks what it gives. */
export function fromReader(read: IdentityReader, c: Context): Identity | undefined {
  const found = read(c)
  // Left unhandled, its rejection would end the process.
  if (types.isPromise(found)) found.catch(() => {})
  if (found && (typeof found !== 'object' || !('user' in found))) {
    throw new TypeError(
      'The "read" option of authCollector() must return { user } or undefined, and not be async.',
    )
  }
  return found?.user ? found : undefined
}

/** As ISO text, if there is a valid one. */
export function expiryOf({ expiresAt, claims }: Identity): string | undefined {
  const exp = ownValue(claims, 'exp')
  const given = expiresAt ?? (typeof exp === 'number' ? exp * 1000 : undefined)
  const isTime = typeof given === 'string' || typeof given === 'number' || types.isDate(given)
  return (isTime && new Date(given).toJSON()) || undefined
}
