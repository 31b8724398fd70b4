import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { isEndpoint, matchedRoutes } from '../../hono/match-result.ts'
import { onRouteTable, routeTableOf, watchRouters } from '../../hono/route-table.ts'
import { watchOutermost } from '../../http/chain/handler-chain.ts'
import { warnOnce } from '../../profiler/faults.ts'

// A late middleware is not moved to the front: that would take the profiler's own routes past
// whatever guard the app has put before it.

/** Routes that are often put first on purpose, to keep them out of the list. */
const HEALTH_CHECK =
  /(^|[/_-])(health\w*|heartbeat|ping|readyz?|readiness|a?livez?|liveness|status|up|metrics|version|favicon\.ico|robots\.txt)([/_-]|$)/i
/** Up to this many other routes may come first on purpose, if at least as many come after us. */
const MAX_DELIBERATE = 2

const middlewares = new WeakSet<object>()
const runFirst = new WeakSet<RouterRoute>()

const isOurs = ({ handler }: RouterRoute): boolean => middlewares.has(findTargetHandler(handler))
const labelOf = ({ method, path }: RouterRoute): string => `${method} ${path}`

/** Warns at the app's first request if its routes come before the middleware. Returns its undo. */
export function watchMountOrder(middleware: object): () => void {
  middlewares.add(middleware)
  onRouteTable(middleware, (table, matched) => {
    if (matched.findIndex(([entry]) => isOurs(entry[1])) > 0) watchOutermost(matched)
    const advice = adviceFor(table, table.filter(isOurs))
    if (advice) warnOnce(advice)
  })
  return watchRouters()
}

/** Marks a mount that was added late but moved to the front, so that it draws no warning. */
export function markAsFirst(route: RouterRoute): void {
  runFirst.add(route)
}

/** What to change, if the middleware that has this request was added too late. */
export function lateMountAdvice(c: Context): string | undefined {
  const table = routeTableOf(c)
  const own = matchedRoutes(c)[c.req.routeIndex]
  if (!table || !own) return undefined
  // The app may call us from a middleware of its own. HonoX makes one for each folder of routes.
  if (!isOurs(own) && isHonoX(table)) return undefined
  return adviceFor(
    table,
    table.filter((route) => route === own || isOurs(route)),
  )
}

function adviceFor(table: RouterRoute[], mounts: RouterRoute[]): string | undefined {
  const missed = new Set<string>()
  const recorded = new Set<string>()
  for (const [index, route] of table.entries()) {
    const mount = isEndpoint(route) && mounts.find(({ path }) => covers(path, route.path))
    if (!mount) continue
    if (runFirst.has(mount) || table.indexOf(mount) < index) {
      // A catch-all comes last wherever the middleware is.
      if (!/^\/?\*$/.test(route.path)) recorded.add(labelOf(route))
    } else if (!HEALTH_CHECK.test(route.path)) missed.add(labelOf(route))
  }
  if (missed.size <= Math.min(recorded.size, MAX_DELIBERATE)) return undefined
  const change = isHonoX(table)
    ? 'In place of app.use(lantern()), write: const app = createApp({ init: (app) => app.use(lantern()) })'
    : 'Move app.use(lantern()) above your routes, right after new Hono().'
  const [first] = missed
  return `Lantern was added after routes such as ${first}, so their requests are not recorded. ${change}`
}

function isHonoX(table: RouterRoute[]): boolean {
  return table.some(({ handler }) => findTargetHandler(handler).name === 'ShareContext')
}

/** Whether a middleware on `pattern`, such as `/:shop/admin/*`, is meant for a route on `path`. */
function covers(pattern: string, path: string): boolean {
  if (!pattern.endsWith('*')) return pattern === path
  const segments = path.split('/')
  const root = pattern.replace(/\/?\*$/, '').split('/')
  return root.every((part, at) => part === segments[at] || (/^[:*]/.test(part) && segments[at]))
}
