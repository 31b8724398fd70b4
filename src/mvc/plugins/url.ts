import type { RedirectStatusCode } from 'hono/utils/http-status'
import { basePath } from '../../hono/base-path.ts'
import { type CycleEvent, contextOf, type MvcEvent } from '../cycle/event.ts'
import type { Routes, UrlParams } from '../routing/routes.ts'

export interface UrlOptions {
  /** A list repeats the name, and `undefined` or `null` leaves it out. */
  query?: Record<string, UrlParams[string] | boolean | (string | number)[]>
  hash?: string
  /** With the scheme and host of the request. */
  absolute?: boolean
}

export type Url = (route: string, params?: UrlParams, options?: UrlOptions) => string

/** `redirect(url)` redirects to a URL. The status defaults to 302. */
export interface Redirect {
  (location: string | URL, status?: RedirectStatusCode): Response
  toRoute(
    route: string,
    params?: UrlParams,
    options?: UrlOptions & { status?: RedirectStatusCode },
  ): Response
}

export function url(event: MvcEvent, routes: Routes): Url {
  const { c, root } = event as CycleEvent
  const base = c && root.routed ? basePath(c).replace(/\/$/, '') : ''
  return (route, params = {}, { query, hash, absolute } = {}) => {
    const path = routes.pathTo(route, params)
    const origin = absolute ? new URL(contextOf(event, 'url').req.url).origin : ''
    const search = query ? searchOf(query) : ''
    const fragment = hash ? `#${encodeURIComponent(hash)}` : ''
    return origin + (base && path === '/' ? base : base + path) + search + fragment
  }
}

function searchOf(query: NonNullable<UrlOptions['query']>): string {
  const search = new URLSearchParams()
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) search.append(name, String(value))
  }
  return search.size > 0 ? `?${search}` : ''
}

export function redirect(event: MvcEvent): Redirect {
  const toUrl = (location: string | URL, status?: RedirectStatusCode): Response =>
    contextOf(event, 'redirect').redirect(location, status)
  const toRoute: Redirect['toRoute'] = (route, params, options) =>
    toUrl(event.url(route, params, options), options?.status)
  return Object.assign(toUrl, { toRoute })
}
