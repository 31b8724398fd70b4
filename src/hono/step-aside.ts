import type { Context } from 'hono'
import { findTargetHandler } from 'hono/utils/handler'
import { matchResult } from './match-result.ts'

/** Marks each middleware of ours, of which one request may pass several. */
export const STEPS_ASIDE: unique symbol = Symbol.for('hono-lantern.steps-aside')

/**
 * Once `next()` settles, Hono 5 puts the request back on the route that it was on at the call. Code
 * that outlives its handler, such as a stream's, would then read our middleware's parameters. So
 * this moves the request on to the app's next route, just before that call.
 */
export function stepAside(c: Context): void {
  const matched = matchResult(c)?.[0] ?? []
  for (let index = c.req.routeIndex; index < matched.length; index++) {
    const route = matched[index]?.[0][1]
    if (route && STEPS_ASIDE in findTargetHandler(route.handler)) continue
    c.req.routeIndex = index
    return
  }
}
