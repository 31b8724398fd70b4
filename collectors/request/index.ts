import type { Context } from 'hono'
import {
  type CallSite,
  type Captured,
  type Collector,
  defineCollector,
  type Exchange,
  type Scope,
  type Step,
} from '../../src/authoring/index.ts'
import {
  type Body,
  describeBody,
  givesOwnData,
  type NoOptions,
  needsNoMasking,
  stepsOf,
  userSiteOf,
  warnAboutOptions,
} from '../../src/authoring/internal.ts'
import { dispatchedMethods } from '../../src/events/lifecycle.ts'
import { nodeModule } from '../../src/events/node-module.ts'
import { requestFindings } from './findings.ts'

export interface RequestData {
  method: string
  /** With scheme and host. */
  url: string
  status: number
  route: string | null
  params: Record<string, string>
  /** A name that is given several times has a list. */
  query: Record<string, string | string[]>
  headers: Record<string, string>
  cookies: Record<string, string>
  body: Body | null
  response: { headers: Record<string, string | string[]>; body: Body | null }
  chain: Pick<Step, 'name' | 'site' | 'method' | 'path' | 'kind' | 'ran'>[]
  /** What the app put on the context with `c.set`. */
  variables: Captured<Record<string, unknown>>
  /** These five are present under the MVC layer. */
  routeName?: string
  controller?: string
  action?: string
  /** Where the controller's method is written. It needs V8's inspector. */
  actionSite?: CallSite
  views?: { name: string; variables: Captured<unknown> }[]
}

type RequestState = Pick<RequestData, 'routeName' | 'controller' | 'action' | 'views'> & {
  actionMethod?: object | undefined
}

/** A context often holds a database client or a container, whose insides are of no interest. */
const VARIABLE_LIMITS = { depth: 6, bytes: 64 * 1024 }
const VIEW_LIMITS = { depth: 8, stringLength: 2000, bytes: 128 * 1024 }
const MAX_VIEWS = 50

function queryOf(url: string): RequestData['query'] {
  const start = url.indexOf('?')
  if (start < 0) return {}
  const values = new Map<string, string[]>()
  for (const [name, value] of new URLSearchParams(url.slice(start))) {
    const list = values.get(name)
    if (list) list.push(value)
    else values.set(name, [value])
  }
  return Object.fromEntries(
    [...values].map(([name, list]) => [name, list.length > 1 ? list : (list[0] ?? '')]),
  )
}

function cookiesOf(header: string | undefined): RequestData['cookies'] {
  if (!header) return {}
  const pairs = header.split(';').map((pair) => {
    const split = pair.indexOf('=')
    return [pair.slice(0, Math.max(split, 0)).trim(), pair.slice(split + 1).trim()]
  })
  return Object.fromEntries(pairs)
}

function linkOf({ name, site, method, path, kind, ran }: Step): RequestData['chain'][number] {
  return site ? { name, site, method, path, kind, ran } : { name, method, path, kind, ran }
}

function collect(c: Context, { actionMethod, ...mvc }: RequestState, scope: Scope): RequestData {
  const exchange = scope.exchange() as Exchange
  const { url, requestHeaders, responseHeaders } = exchange
  const data: RequestData = {
    method: c.req.method,
    url,
    status: exchange.status,
    route: exchange.route,
    params: exchange.params,
    query: queryOf(url),
    headers: requestHeaders,
    cookies: cookiesOf(requestHeaders.cookie),
    body: describeBody(exchange.requestBody, requestHeaders, scope),
    response: {
      headers: responseHeaders,
      body: describeBody(exchange.responseBody, responseHeaders, scope),
    },
    chain: stepsOf(scope).map(linkOf),
    variables: scope.capture(c.var, VARIABLE_LIMITS),
  }
  const actionSite = actionMethod && userSiteOf(actionMethod)
  if (actionSite) data.actionSite = actionSite
  return Object.assign(data, mvc)
}

/**
 * The request, the route and the chain that handled it, and the response.
 * @example lantern({ collectors: { request: requestCollector() } })
 */
export function requestCollector(options: NoOptions = {}): Collector<RequestData, RequestState> {
  warnAboutOptions('requestCollector', options)
  return defineCollector({
    name: 'request',
    builtinPanel: true,
    start: (): RequestState => ({}),
    on: {
      route({ routeName }, state) {
        if (routeName) state.routeName = routeName
      },
      dispatch(event, state) {
        const { controller, action } = event
        if (!controller) return
        state.controller = controller
        state.actionMethod = dispatchedMethods().get(event)
        if (action) state.action = action
      },
      render({ views }, state, scope) {
        state.views = views.slice(0, MAX_VIEWS).map(({ name, variables }) => ({
          name,
          variables: scope.capture(variables, VIEW_LIMITS),
        }))
      },
    },
    collect: givesOwnData(collect, ['params', 'query', 'headers', 'cookies']),
    findings: requestFindings,
    entry: needsNoMasking(({ method, status, route, controller, action }) => {
      const details: Record<string, string> = {
        Status: `${status} ${nodeModule('http').STATUS_CODES[status] ?? ''}`.trim(),
        Method: method,
        Route: route ?? 'none matched',
      }
      if (controller) details.Controller = controller
      if (action) details.Action = action
      const level = status >= 500 ? 'error' : status >= 400 ? 'warn' : 'ok'
      return { label: 'Request', value: status, icon: 'request', status: level, details }
    }),
  })
}
