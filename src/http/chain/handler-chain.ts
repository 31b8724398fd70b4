import type { Context, Handler, Next } from 'hono'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import type { Step } from '../../authoring/scope.ts'
import { PUBLISHES_LIFECYCLE } from '../../events/lifecycle.ts'
import { processWide } from '../../events/process-wide.ts'
import { dispatchList, isEndpoint, type MatchedEntry } from '../../hono/match-result.ts'
import { withRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import type { Recording } from '../../profiler/recording.ts'
import { runtime } from '../../runtime/index.ts'
import { registerDispatcher } from '../../stack/own-files.ts'
import { noteCallerOfNext, watchForLine } from './handler-identity.ts'
import { type HandlerTiming, MatchedRoutes } from './matched-routes.ts'

const CHAIN = Symbol.for('hono-lantern.steps')
const WRAPPED = Symbol.for('hono-lantern.wrapped')
const OUTERMOST = Symbol.for('hono-lantern.outermost')

type ContextWithChain = { [CHAIN]?: HandlerChain }

/** Whether an earlier `lantern()` middleware is recording this request already. */
export function isRecorded(c: Context): boolean {
  return CHAIN in c
}

/** The wrapper stays in Hono's router, even across a reload, so it finds the chain through `c`. */
function wrap(handler: Handler): Handler {
  const wrapper: Handler = (c, next) => {
    const chain = (c as ContextWithChain)[CHAIN]
    return chain ? chain.run(handler, next) : handler(c, next)
  }
  return Object.assign(wrapper, { [WRAPPED]: true })
}

const outermostRuns = processWide('outermost-runs', () => new WeakMap<Context, unknown>())

/** For a match in which Lantern is not first. It takes effect from the next dispatch on. */
export function watchOutermost(list: MatchedEntry[]): void {
  const entry = list[0]?.[0]
  if (!entry || OUTERMOST in entry[0] || Object.isFrozen(entry)) return
  const [handler] = entry
  const wrapper: Handler = (c, next) => {
    const isFirst = c.req.routeIndex === 0
    const result = handler(c, next)
    if (isFirst) outermostRuns.set(c, result)
    return result
  }
  entry[0] = Object.assign(
    wrapper,
    { [OUTERMOST]: true },
    WRAPPED in handler && { [WRAPPED]: true },
  )
}

/** Settles once the middleware before Lantern's has finished, if there is any and it is watched. */
export function outerMiddlewareOf(c: Context): Promise<unknown> | undefined {
  const result = outermostRuns.get(c)
  return result instanceof Promise ? result : undefined
}

async function awaited<T>(promise: Promise<T>, then: () => void): Promise<T> {
  try {
    return await promise
  } finally {
    then()
  }
}

/** `finally`, in the way that keeps the outer middleware in the stack of an error of the app's. */
function whenSettled<T>(promise: Promise<T>, then: () => void): Promise<T> {
  if (runtime.stack.followsOnlyAwait) return awaited(promise, then)
  // `promise.finally` would make two more promises, each of which runs the async hooks.
  return promise.then(
    (value) => {
      then()
      return value
    },
    (thrown) => {
      then()
      throw thrown
    },
  )
}

/** Runs the middleware and handlers that come after Lantern's in one request, and times each. */
export class HandlerChain {
  readonly matched: MatchedRoutes
  readonly #c: Context
  #recording: Recording | undefined
  #onEndpoint: (() => void) | undefined
  #finalSteps: Step[] | undefined

  constructor(c: Context) {
    registerDispatcher(() => new Error())
    this.#c = c
    this.matched = new MatchedRoutes(c)
  }

  /** Runs the rest of the chain, timed. `onEndpoint` is called before a plain Hono handler. */
  follow(recording: Recording, next: Next, onEndpoint: () => void): Promise<unknown> {
    this.#recording = recording
    this.#onEndpoint = onEndpoint
    ;(this.#c as ContextWithChain)[CHAIN] = this
    const list = contain(CORE, () => dispatchList(this.#c))
    if (list && this.matched.ownIndex > 0) contain(CORE, () => watchOutermost(list))
    for (let index = this.matched.ownIndex + 1; list && index < list.length; index++) {
      const entry = (list[index] as (typeof list)[number])[0]
      if (!(WRAPPED in entry[0])) entry[0] = wrap(entry[0])
    }
    return this.#proceed(this.matched.ownIndex, next, list === undefined)
  }

  /** Runs one middleware or handler, unless a collector answers instead. */
  run(handler: Handler, next: Next): unknown {
    const c = this.#c
    const index = c.req.routeIndex
    const route = this.matched.routes[index]
    if (!route || this.matched.timings[index]) return handler(c, next)
    const answer = this.#intercept(index, () => isEndpoint(route))
    if (!(answer instanceof Promise)) return answer ?? this.#time(index, handler, next)
    return answer.then((response) => response ?? this.#time(index, handler, next))
  }

  #time(index: number, handler: Handler, next: Next): unknown {
    const recording = this.#recording as Recording
    const route = this.matched.routes[index] as RouterRoute
    this.matched.deepestIndex = index
    const announce = (): void => {
      const isPlain = !(PUBLISHES_LIFECYCLE in findTargetHandler(route.handler))
      if (isPlain && isEndpoint(route)) this.#onEndpoint?.()
    }
    contain(CORE, announce, recording)

    const timing: HandlerTiming = {
      startMs: recording.now(),
      endMs: undefined,
      waitedMs: 0,
      calledNext: false,
    }
    this.matched.timings[index] = timing
    const unwatch = contain(CORE, () => watchForLine(route, this.#c), recording)
    const stop = (): void => {
      unwatch?.()
      timing.endMs = recording.now()
    }
    const timedNext = (): Promise<void> => {
      timing.calledNext = true
      unwatch?.()
      contain(CORE, () => noteCallerOfNext(route, timedNext), recording)
      const from = recording.now()
      return whenSettled(this.#proceed(index, next, false) as Promise<void>, () => {
        timing.waitedMs += recording.now() - from
      })
    }
    let result: unknown
    try {
      // A callback-style middleware may have called `next` from another request's context.
      result = withRecording(recording, () => handler(this.#c, timedNext))
      return result instanceof Promise ? whenSettled(result, stop) : result
    } finally {
      if (!(result instanceof Promise)) stop()
    }
  }

  /** Cached once every step has ended, since several collectors ask for it. */
  steps(): Step[] {
    const steps = this.#finalSteps ?? this.matched.describe(this.#recording?.now() ?? 0)
    const hasEnded =
      this.#recording?.totalMs !== undefined &&
      this.matched.timings.every((timing) => timing?.endMs !== undefined)
    if (hasEnded) this.#finalSteps = steps
    return steps
  }

  /**
   * Calls `next`. If what comes next has no wrapper, as Hono's not-found handler never does, the
   * collectors get their chance to answer here instead.
   */
  #proceed(from: number, next: Next, unwrapped: boolean): Promise<unknown> {
    if (!unwrapped && from < this.matched.routes.length - 1) return next()
    const answer = this.#intercept(from + 1, () => true)
    if (!answer) return next()
    return Promise.resolve(answer).then(async (response) => {
      if (response) this.#c.res = response
      else await next()
    })
  }

  #intercept(index: number, isLast: () => boolean): ReturnType<Recording['intercept']> {
    const recording = this.#recording as Recording
    return contain(
      CORE,
      () => recording.intercept({ c: this.#c, index, isLast: isLast() }),
      recording,
    )
  }
}
