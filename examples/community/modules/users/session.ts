import type { Context, MiddlewareHandler } from 'hono'
import { CookieStore, type Session, sessionMiddleware } from 'hono-sessions'
import type { CommunityBroker } from '../services.ts'
import type { Member } from './user-service.ts'

const WEEK_SECONDS = 7 * 24 * 60 * 60

export const sessionOf = (c: Context): Session<{ memberId: number }> => c.get('session')
/** Lantern shows `c.var.user` in the bar, with no wiring. */
export const memberOf = (c: Context): Member | undefined => c.get('user')

export function sessions(secret: string | undefined): MiddlewareHandler {
  const middleware = sessionMiddleware({
    store: new CookieStore(),
    encryptionKey: secret,
    sessionCookieName: 'afterglow_session',
    expireAfterSeconds: WEEK_SECONDS,
    // Otherwise every picture sets the cookie again, and a late one could undo a log-out.
    autoExtendExpiration: false,
    // Add `secure: true` once the site is served over HTTPS.
    cookieOptions: { httpOnly: true, sameSite: 'Lax', path: '/' },
  })
  // The waterfall shows a middleware by its function's name.
  return function session(c, next) {
    return middleware(c, next)
  }
}

/** Looks the member up for each request, so that deactivating an account ends its sessions. */
export function loadMember(broker: CommunityBroker): MiddlewareHandler {
  return async function member(c, next) {
    const id = sessionOf(c).get('memberId')
    if (id) c.set('user', await broker.service('user').findActive(id))
    await next()
  }
}
