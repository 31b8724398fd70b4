import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import type { Step } from '../../authoring/scope.ts'
import { isEndpoint, matchedRoutes } from '../../hono/match-result.ts'
import { roundMs } from '../../profiler/timeline.ts'
import { functionName, identityOf } from './handler-identity.ts'

export interface HandlerTiming {
  startMs: number
  endMs: number | undefined
  /** Time spent waiting for `next()`. */
  waitedMs: number
  calledNext: boolean
}

/** Steps with one name and no line are told apart by their positions in the chain. */
function numberedIfAlike(step: Step, index: number, steps: Step[]): Step {
  const isAlike = !step.site && steps.some((it) => it !== step && !it.site && it.name === step.name)
  return isAlike ? { ...step, name: `${step.name} #${index + 1}` } : step
}

/** The routes that matched one request, and how far it got through them. `HandlerChain` fills it. */
export class MatchedRoutes {
  readonly routes: RouterRoute[]
  /** By index in `routes`, for those that ran after Lantern's middleware. */
  readonly timings: (HandlerTiming | undefined)[] = []
  /** Where Lantern's middleware is in `routes`. */
  readonly ownIndex: number
  /** The last route that has started. */
  deepestIndex: number
  readonly #c: Context

  constructor(c: Context) {
    this.#c = c
    this.routes = matchedRoutes(c)
    this.ownIndex = this.deepestIndex = c.req.routeIndex
  }

  /** The index of the route that answers, or would have if no middleware had stepped in. */
  endpoint(): number | undefined {
    const deepest = this.#reached()
    const passedOn = deepest === this.ownIndex || this.timings[deepest]?.calledNext
    const stoppedAt = passedOn ? undefined : this.routes[deepest]
    // Middleware from `app.get(path, …)` belongs to that path's handler; from `app.use`, to any.
    const path = stoppedAt?.method === 'ALL' ? undefined : stoppedAt?.path
    for (let index = passedOn ? deepest + 1 : deepest; index < this.routes.length; index++) {
      const route = this.routes[index] as RouterRoute
      if (isEndpoint(route) && (path ?? route.path) === route.path) return index
    }
    return passedOn ? undefined : deepest
  }

  paramsAt(index: number): Record<string, string> {
    const { req } = this.#c
    const current = req.routeIndex
    req.routeIndex = index
    try {
      return req.param()
    } finally {
      req.routeIndex = current
    }
  }

  nameAt(index: number): string {
    const route = this.routes[index]
    if (!route) return 'notFound'
    return (
      functionName(route) ||
      (isEndpoint(route) || index === this.endpoint() ? 'handler' : 'middleware')
    )
  }

  /** One step for each route. A handler that is still running is timed up to `nowMs`. */
  describe(nowMs: number): Step[] {
    const endpoint = this.endpoint()
    const reached = this.#reached()
    const steps = this.routes.map((route, index): Step => {
      const timing = this.timings[index]
      const durationMs = timing ? (timing.endMs ?? nowMs) - timing.startMs : 0
      const answers = isEndpoint(route) || (index === endpoint && route.method !== 'ALL')
      const { name, site } = identityOf(route)
      return {
        name: name || this.nameAt(index),
        ...(site && { site }),
        method: route.method,
        path: route.path,
        kind: answers && !timing?.calledNext ? 'handler' : 'middleware',
        ran: index <= reached,
        startMs: timing ? roundMs(timing.startMs) : null,
        durationMs: roundMs(durationMs),
        ownMs: roundMs(Math.max(durationMs - (timing?.waitedMs ?? 0), 0)),
      }
    })
    return steps.map(numberedIfAlike)
  }

  /** Where handlers cannot be wrapped, Hono's own index still tells how far the request got. */
  #reached(): number {
    return Math.max(this.deepestIndex, this.#c.req.routeIndex)
  }
}
