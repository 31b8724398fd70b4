import type { Context, Handler, Next } from 'hono'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import type { Step } from '../../authoring/scope.ts'
import { PUBLISHES_LIFECYCLE } from '../../events/lifecycle.ts'
import { dispatchList, matchedRoutes } from '../../hono/match-result.ts'
import { withRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import type { Recording } from '../../profiler/recording.ts'
import { roundMs } from '../../profiler/timeline.ts'

const STEPS = Symbol.for('hono-lantern.steps')
const WRAPPED = Symbol.for('hono-lantern.wrapped')

type Carrier = { [STEPS]?: Steps }

interface Clock {
  startMs: number
  endMs: number | undefined
  waitedMs: number
  calledNext: boolean
}

/** Whether a `lantern()` further out is recording this request already. */
export function isRecorded(c: Context): boolean {
  return STEPS in c
}

/** The wrapper outlives this request and this copy of Lantern, so it holds on to neither. */
function wrap(handler: Handler): Handler {
  const wrapper: Handler = (c, next) => {
    const steps = (c as Carrier)[STEPS]
    return steps ? steps.run(handler, next) : handler(c, next)
  }
  return Object.assign(wrapper, { [WRAPPED]: true })
}

const isEndpoint = ({ handler }: RouterRoute): boolean => findTargetHandler(handler).length < 2

/** The middleware and handlers of one request: which matched, which ran, and for how long. */
export class Steps {
  readonly routes: RouterRoute[]
  readonly #c: Context
  readonly #own: number
  readonly #clocks: (Clock | undefined)[] = []
  #recording: Recording | undefined
  #onEndpoint: (() => void) | undefined
  #deepest: number
  #finalList: Step[] | undefined

  constructor(c: Context) {
    this.#c = c
    this.routes = matchedRoutes(c)
    this.#own = this.#deepest = c.req.routeIndex
  }

  /** Runs the rest of the chain, timed. `onEndpoint` is called before a plain Hono handler. */
  follow(recording: Recording, next: Next, onEndpoint: () => void): Promise<unknown> {
    this.#recording = recording
    this.#onEndpoint = onEndpoint
    ;(this.#c as Carrier)[STEPS] = this
    const list = contain(CORE, () => dispatchList(this.#c))
    for (let index = this.#own + 1; list && index < list.length; index++) {
      const entry = (list[index] as (typeof list)[number])[0]
      if (!(WRAPPED in entry[0])) entry[0] = wrap(entry[0])
    }
    return this.#proceed(this.#own, next, list === undefined)
  }

  /** Runs one middleware or handler, unless a collector answers in its place. */
  run(handler: Handler, next: Next): unknown {
    const c = this.#c
    const index = c.req.routeIndex
    const route = this.routes[index]
    if (!route || this.#clocks[index]) return handler(c, next)
    const answer = this.#intercept(index, isEndpoint(route))
    if (!(answer instanceof Promise)) return answer ?? this.#time(index, handler, next)
    return answer.then((response) => response ?? this.#time(index, handler, next))
  }

  #time(index: number, handler: Handler, next: Next): unknown {
    const recording = this.#recording as Recording
    const route = this.routes[index] as RouterRoute
    this.#deepest = index
    if (isEndpoint(route) && !(PUBLISHES_LIFECYCLE in findTargetHandler(route.handler)))
      contain(CORE, () => this.#onEndpoint?.(), recording)

    const clock: Clock = {
      startMs: recording.now(),
      endMs: undefined,
      waitedMs: 0,
      calledNext: false,
    }
    this.#clocks[index] = clock
    const stop = (): void => {
      clock.endMs = recording.now()
    }
    const timedNext = async (): Promise<void> => {
      clock.calledNext = true
      const from = recording.now()
      try {
        return (await this.#proceed(index, next, false)) as undefined
      } finally {
        clock.waitedMs += recording.now() - from
      }
    }
    let result: unknown
    try {
      // A callback-style middleware may have called `next` from another request's context.
      result = withRecording(recording, () => handler(this.#c, timedNext))
      return result instanceof Promise ? result.finally(stop) : result
    } finally {
      if (!(result instanceof Promise)) stop()
    }
  }

  /** The index of the route that answers, or would have if no middleware had stepped in. */
  endpoint(): number | undefined {
    const deepest = this.#reached()
    const passedOn = deepest === this.#own || this.#clocks[deepest]?.calledNext
    const stopper = passedOn ? undefined : this.routes[deepest]
    // One that was added for a method is its route's own; one from `use` guards those after it.
    const path = stopper?.method === 'ALL' ? undefined : stopper?.path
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
    // Bundlers number a function that shadows its factory's name: `cors2`.
    const name = findTargetHandler(route.handler).name.replace(/(?<=[a-z])2$/, '')
    return name || (isEndpoint(route) || index === this.endpoint() ? 'handler' : 'middleware')
  }

  /** Several collectors ask for it, and once every step has ended it cannot change. */
  list(): Step[] {
    const steps = this.#finalList ?? this.#describe()
    const hasEnded =
      this.#recording?.totalMs !== undefined &&
      this.#clocks.every((clock) => clock?.endMs !== undefined)
    if (hasEnded) this.#finalList = steps
    return steps
  }

  #describe(): Step[] {
    const nowMs = this.#recording?.now() ?? 0
    const endpoint = this.endpoint()
    const reached = this.#reached()
    return this.routes.map((route, index) => {
      const clock = this.#clocks[index]
      const durationMs = clock ? (clock.endMs ?? nowMs) - clock.startMs : 0
      const answers = isEndpoint(route) || (index === endpoint && route.method !== 'ALL')
      return {
        name: this.nameAt(index),
        method: route.method,
        path: route.path,
        kind: answers && !clock?.calledNext ? 'handler' : 'middleware',
        ran: index <= reached,
        startMs: clock ? roundMs(clock.startMs) : null,
        durationMs: roundMs(durationMs),
        ownMs: roundMs(Math.max(durationMs - (clock?.waitedMs ?? 0), 0)),
      }
    })
  }

  /** Where handlers cannot be wrapped, Hono's own index still tells how far the request got. */
  #reached(): number {
    return Math.max(this.#deepest, this.#c.req.routeIndex)
  }

  /** Past the last route lies the not-found handler, which is no entry and cannot be wrapped. */
  #proceed(from: number, next: Next, unwrapped: boolean): Promise<unknown> {
    if (!unwrapped && from < this.routes.length - 1) return next()
    const answer = this.#intercept(from + 1, true)
    if (!answer) return next()
    return Promise.resolve(answer).then(async (response) => {
      if (response) this.#c.res = response
      else await next()
    })
  }

  #intercept(index: number, isLast: boolean): ReturnType<Recording['intercept']> {
    const recording = this.#recording as Recording
    return contain(CORE, () => recording.intercept({ c: this.#c, index, isLast }), recording)
  }
}
