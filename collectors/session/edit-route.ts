import type { Context } from 'hono'
import { MASK, type Scope } from '../../src/authoring/index.ts'
import { stepsOf } from '../../src/authoring/internal.ts'

/**
 * A safe method that apps have no routes for: should the request ever get past Lantern, it meets
 * the middleware added with `app.use`, and then a 404.
 */
const UNROUTED_METHOD = 'REPORT'

/** The request that passes through the same session middleware as the profiled one did. */
export interface EditRoute {
  method: string
  path: string
  /** The position in the chain of the first step after the session middleware. */
  step: number
}

/** Where in the chain a session was first seen. */
export interface SessionPosition {
  /** `undefined` if no step began after it was opened. */
  step: number | undefined
  /** It was there before Lantern ran. */
  early: boolean
}

/** A route that reaches the session and runs no handler, or the reason why there is none. */
export function editRouteOf(
  c: Context,
  { step, early }: SessionPosition,
  scope: Scope,
): EditRoute | string {
  if (step === undefined) {
    return 'The session was opened inside a handler, or by middleware that answered the request itself, so it cannot be reached without running that. Open a page that has a session middleware before its handler.'
  }
  // The two steps allowed are the session middleware and Lantern.
  if (early && step > 2) {
    return 'The session middleware runs before lantern(), so an edit could pass through other code that uses the session. Mount lantern() first.'
  }
  const { method, url } = c.req
  const path = url.slice(url.indexOf('/', 8)).replace(/[?#].*/s, '')
  if (scope.mask(path).includes(MASK)) {
    return 'The path of this request holds a secret, so it cannot be asked for again. Open another page.'
  }
  const before = stepsOf(scope).slice(0, step)
  if (before.every((it) => it.method === 'ALL')) return { method: UNROUTED_METHOD, path, step }
  if (method === 'GET' || method === 'HEAD') return { method: 'GET', path, step }
  return `Here the session is reached through middleware for ${method} alone, and Lantern will not send a ${method} to your app. Open a page, or mount that middleware with app.use().`
}
