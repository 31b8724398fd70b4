import type { Context, Handler } from 'hono'
import type { Result } from 'hono/router'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'

type MatchResult = Result<[Handler, RouterRoute]>

/** A handler and its route, as the router holds them. Entries are shared between requests. */
export type MatchedEntry = MatchResult[0][number]

const keys = new WeakMap<object, symbol | undefined>()

/**
 * What the router found. Each copy and build of Hono keeps it under a private symbol of its own, so
 * `hono/route` throws on a request from any other. Here the symbol is found by what it holds.
 */
export function matchResult(c: Context): MatchResult | undefined {
  const request = c.req as unknown as Record<symbol, MatchResult | undefined>
  const prototype: object = Object.getPrototypeOf(request)
  if (!keys.has(prototype)) {
    const holdsMatches = (symbol: symbol): boolean => Array.isArray(request[symbol]?.[0])
    keys.set(prototype, Object.getOwnPropertySymbols(prototype).find(holdsMatches))
  }
  const key = keys.get(prototype)
  return key && request[key]
}

/** A handler, not middleware. As in Hono's `inspectRoutes`, it is one that takes no `next`. */
export function isEndpoint({ handler }: RouterRoute): boolean {
  return findTargetHandler(handler).length < 2
}

/** The list that Hono is dispatching from. Without it, handlers are listed but not timed. */
export function dispatchList(c: Context): MatchedEntry[] | undefined {
  const list = matchResult(c)?.[0]
  return list && !Object.isFrozen(list[0]?.[0]) ? list : undefined
}

/** As in `hono/route`, for a request from any copy of Hono. */
export function matchedRoutes(c: Context): RouterRoute[] {
  const routes = matchResult(c)?.[0].map((entry) => entry[0][1])
  return routes ?? (c.req as { matchedRoutes?: RouterRoute[] }).matchedRoutes ?? []
}

/** As in `hono/route`, for a request from any copy of Hono. */
export function routePath(c: Context): string {
  return matchedRoutes(c)[c.req.routeIndex]?.path ?? ''
}
