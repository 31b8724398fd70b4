import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { processWide } from '../events/process-wide.ts'
import type { CallSite } from '../profiler/profile.ts'
import { callSite, framesBelow } from '../stack/call-site.ts'

/** By route, and by handler for the copies of a sub-app's routes that `app.route()` makes. */
const sites = processWide('route-sites', () => new WeakMap<object, CallSite>())

/** These add routes a second time, far from the line that wrote them. */
const COPIES_ROUTES = /(^|\.)(route|match)$/

/** Notes the line of the user's that is adding this route, through the router's method `add`. */
export function noteRouteSite(route: RouterRoute, add: (...args: never[]) => unknown): void {
  if (sites.has(route)) return
  const callers = framesBelow(add, 4).map((frame) => frame.getFunctionName() ?? '')
  const site = callers.some((name) => COPIES_ROUTES.test(name)) ? undefined : callSite(add)
  if (!site) return
  sites.set(route, site)
  if (!sites.has(route.handler)) sites.set(route.handler, site)
}

/** The line that added the route, if `lantern()` had run by then. */
export function routeSite(route: RouterRoute): CallSite | undefined {
  return sites.get(route) ?? sites.get(findTargetHandler(route.handler))
}
