import { isResponse } from '../../broker/checks.ts'
import { type Composition, compositionChannel } from '../../events/application.ts'
import { lifecycleChannel } from '../../events/lifecycle.ts'
import { routePath } from '../../hono/match-result.ts'
import { DeadEnd } from '../controllers/controller.ts'
import { type Dispatcher, publishDispatch } from './dispatcher.ts'
import { andThen, drive, type Eager, type Steps } from './eager.ts'
import { statusOf } from './error-pages.ts'
import type { CycleEvent, RouteMatch } from './event.ts'
import type { CycleBus } from './events.ts'
import type { Output } from './output.ts'

export interface CycleParts {
  bus: CycleBus
  dispatcher: Dispatcher
  composition: Composition
  outputFor(event: CycleEvent): Output
}

/** Takes an event through `route`, `dispatch`, `render` and `finish`, and their two error events. */
export class Cycle {
  readonly #parts: CycleParts

  constructor(parts: CycleParts) {
    this.#parts = parts
    const { bus, dispatcher, outputFor } = parts
    bus.controllerOf = (event) => dispatcher.find(event)
    // Each stage's own work. The toolbar shows these by their names.
    // A guard may set the response where it should have returned it, and must hold all the same.
    const runController = (event: CycleEvent): unknown =>
      event.response ?? dispatcher.dispatch(event)
    const renderResult = (event: CycleEvent): unknown =>
      andThen(event.response ?? outputFor(event).render(event), (response) => {
        event.response = response
      })
    const chooseErrorPage = (event: CycleEvent): void => {
      // As Hono's own handler does. A command's error is printed as its output.
      if (event.c && statusOf(event) >= 500) console.error(event.exception)
      event.result ??= outputFor(event).errorResult(event)
    }
    bus.on('route', requireRoute, 0)
    bus.on('dispatch', runController, 0)
    bus.on('forward', runController, 0)
    bus.on('render', renderResult, 0)
    bus.on('dispatch.error', chooseErrorPage, 0)
    bus.on('render.error', chooseErrorPage, 0)
  }

  /** `declined` says that a plain Hono handler was routed to, and answered with `c.notFound()`. */
  run(event: CycleEvent, declined = false): Eager<Response> {
    return drive(this.#stages(event, declined))
  }

  *#stages(event: CycleEvent, declined: boolean): Steps<Response, Response | undefined> {
    const { bus, composition } = this.#parts
    const { c } = event
    if (compositionChannel.hasSubscribers) compositionChannel.publish(composition)
    let response: Response | undefined
    try {
      if (declined) throw new DeadEnd('router-no-match', 'The handler called c.notFound().')
      try {
        response = (yield bus.emitNow('route', event, isResponse)) ?? event.response
      } finally {
        publishRoute(event)
      }
      if (!response) {
        // A listener may have stopped `route` before its own work.
        requireRoute(event)
        try {
          response = yield bus.emitNow('dispatch', event, isResponse)
        } finally {
          publishDispatch(event)
        }
      }
    } catch (thrown) {
      response = yield this.#recover('dispatch.error', event, thrown)
    }
    if (!response) {
      try {
        response = (yield bus.emitNow('render', event, isResponse)) ?? event.response
        if (!response) throw new Error('A listener stopped "render" and set no response.')
      } catch (thrown) {
        const answer = yield this.#recover('render.error', event, thrown)
        response = answer ?? ((yield this.#renderError(event)) as Response)
      }
      if (lifecycleChannel.hasSubscribers) {
        lifecycleChannel.publish({ name: 'render', c, views: event.views })
      }
    }
    event.response = response
    try {
      response = (yield bus.emitNow('finish', event, isResponse)) ?? event.response ?? response
    } catch (thrown) {
      if (!event.error) fail('dispatch.error', event, thrown)
      response = this.#giveUp(event, thrown)
    }
    if (lifecycleChannel.hasSubscribers) lifecycleChannel.publish({ name: 'finish', c, response })
    return response
  }

  async #recover(name: ErrorEvent, event: CycleEvent, thrown: unknown) {
    fail(name, event, thrown)
    try {
      const answer = await this.#parts.bus.emit(name, event, isResponse)
      // A listener may have stopped the event before a page was chosen.
      if (!answer) event.result ??= this.#parts.outputFor(event).errorResult(event)
      return answer
    } catch (fault) {
      if (event.c && event.error === 'exception') console.error(thrown)
      return this.#giveUp(event, fault)
    }
  }

  /** Without a second `render` event, whose listeners may be what failed. */
  async #renderError(event: CycleEvent): Promise<Response> {
    try {
      return event.response ?? (await this.#parts.outputFor(event).render(event))
    } catch (fault) {
      return this.#giveUp(event, fault)
    }
  }

  #giveUp(event: CycleEvent, fault: unknown): Response {
    if (event.c) console.error(fault)
    Object.assign(event, { error: 'exception', exception: fault, reason: undefined })
    return this.#parts.outputFor(event).lastResort(event)
  }
}

type ErrorEvent = 'dispatch.error' | 'render.error'

function requireRoute(event: CycleEvent): void {
  if (!event.match) throw new DeadEnd('router-no-match', 'No route matches this request.')
}

function fail(name: ErrorEvent, event: CycleEvent, thrown: unknown): void {
  const { c } = event
  const deadEnd = thrown instanceof DeadEnd ? thrown : undefined
  const error = deadEnd?.kind ?? 'exception'
  const exception = deadEnd ? undefined : thrown
  const reason = deadEnd?.message
  Object.assign(event, { error, exception, reason })
  event.result = event.response = undefined
  c?.status(statusOf(event))
  // Middleware further out looks here, as it does after any handler that threw.
  if (c && exception instanceof Error) c.error = exception
  if (lifecycleChannel.hasSubscribers) {
    lifecycleChannel.publish(
      name === 'render.error' ? { name, c, exception } : { name, c, error, exception, reason },
    )
  }
}

function publishRoute({ c, match, routed }: CycleEvent): void {
  if (!lifecycleChannel.hasSubscribers) return
  const route = (c && routed ? labelOf(routePath(c), match) : match?.route) ?? null
  const params = match?.params ?? {}
  lifecycleChannel.publish({ name: 'route', c, route, params, routeName: match?.route })
}

/** Profiles are grouped and compared by route, and `/media/:action` is many unrelated pages. */
function labelOf(pattern: string, match: RouteMatch | undefined): string {
  return pattern
    .replace(/(:\w+)\{.*?\}(?=\/|$)/g, '$1')
    .replace(/:(controller|action)\b/g, (parameter, name: 'controller' | 'action') => {
      const value = match?.[name] ?? ''
      return /^[\w-]{1,40}$/.test(value) ? value : parameter
    })
}
