import type { Context } from 'hono'
import type { Router } from 'hono/router'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { processWide } from '../events/process-wide.ts'
import { CORE, contain } from '../profiler/faults.ts'
import { forEachRouter } from './copies.ts'
import { type MatchedEntry, matchedRoutes } from './match-result.ts'
import { noteRouteSite } from './route-sites.ts'

/** `matched` is what Hono is about to dispatch. */
type Listener = (table: RouterRoute[], matched: MatchedEntry[]) => void

/** Each app's routes, keyed by its router and by each route. They survive a reload of Lantern. */
const tables = processWide('route-tables', () => new WeakMap<object, RouterRoute[]>())
const listeners = processWide('route-listeners', () => new WeakMap<object, Listener>())
const hooks = processWide('router-hooks', () => ({
  users: 0,
  undos: new Map<Router<unknown>, () => void>(),
}))

/**
 * A middleware is never told its app, so the routes are noted as they are added to a router. The
 * default router adds them all at its first request; this hook is in place by then.
 */
export function watchRouters(): () => void {
  hooks.users++
  contain(CORE, () => forEachRouter(hookRouter))
  return () => {
    if (--hooks.users > 0) return
    for (const undo of hooks.undos.values()) undo()
  }
}

/** All routes of the request's app, or `undefined` if its router could not be watched. */
export function routeTableOf(c: Context): RouterRoute[] | undefined {
  const last = matchedRoutes(c).at(-1)
  return last && tables.get(last)
}

/** Calls `listener` with the routes of any app that has this handler, even if it never runs. */
export function onRouteTable(handler: object, listener: Listener): void {
  listeners.set(handler, listener)
}

function hookRouter(prototype: Router<unknown>): void {
  if (hooks.users === 0 || hooks.undos.has(prototype)) return
  const original = prototype.add
  function add(this: Router<unknown>, ...args: Parameters<typeof original>): void {
    contain(CORE, () => {
      const route = routeIn(args[2])
      if (!route) return
      noteRouteSite(route, add)
      // The default router only keeps routes for the one that it will choose.
      if (!('activeRouter' in this)) noteRoute(this, route)
    })
    original.apply(this, args)
  }
  prototype.add = add
  hooks.undos.set(prototype, () => {
    // Another library has wrapped ours in turn, and would be undone with it.
    if (prototype.add !== add) return
    prototype.add = original
    hooks.undos.delete(prototype)
  })
}

function routeIn(entry: unknown): RouterRoute | undefined {
  return Array.isArray(entry) && typeof entry[1]?.handler === 'function' ? entry[1] : undefined
}

function noteRoute(router: Router<unknown>, route: RouterRoute): void {
  const table = tables.get(router) ?? []
  table.push(route)
  tables.set(router, table).set(route, table)
  const listener = listeners.get(findTargetHandler(route.handler))
  if (listener) watchMatches(router, table, listener)
}

/**
 * Tells `listener` of the table at a request, if it has grown. A router other than the default may
 * have taken routes before it was hooked, so those are added as requests match them.
 */
function watchMatches(router: Router<unknown>, table: RouterRoute[], listener: Listener): void {
  const { match } = router
  let reportedLength = 0
  router.match = (method, path) => {
    const result = match.call(router, method, path)
    contain(CORE, () => {
      for (const [entry] of result[0].toReversed()) {
        const route = routeIn(entry)
        if (!route || tables.has(route)) continue
        table.unshift(route)
        tables.set(route, table)
      }
      if (table.length === reportedLength) return
      reportedLength = table.length
      listener(table, result[0] as MatchedEntry[])
    })
    return result
  }
}
