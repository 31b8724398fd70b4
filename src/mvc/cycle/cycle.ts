import { isResponse } from '../../broker/is-response.ts'
import { type Composition, compositionChannel } from '../../events/application.ts'
import { lifecycleChannel } from '../../events/lifecycle.ts'
import { DispatchError } from '../controllers/controller.ts'
import { andThen, type MaybePromise, runSteps, type Steps } from '../maybe-async.ts'
import type { CycleBus } from './bus.ts'
import type { Dispatcher } from './dispatcher.ts'
import { statusOf } from './error-pages.ts'
import type { CycleEvent } from './event.ts'
import type { Output } from './output.ts'
import { publishDispatch, publishRoute } from './publish.ts'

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
    // The default listener of each stage, at priority 0. The toolbar shows their function names. If
    // an earlier listener set `event.response`, as an access check may, the controller must not
    // run.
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
  run(event: CycleEvent, declined = false): MaybePromise<Response> {
    return runSteps(this.#stages(event, declined))
  }

  *#stages(event: CycleEvent, declined: boolean): Steps<Response, Response | undefined> {
    const { bus, composition } = this.#parts
    const { c } = event
    if (compositionChannel.hasSubscribers) compositionChannel.publish(composition)
    let response: Response | undefined
    try {
      if (declined) throw new DispatchError('router-no-match', 'The handler called c.notFound().')
      try {
        response = (yield bus.emitNow('route', event, isResponse)) ?? event.response
      } finally {
        publishRoute(event)
      }
      if (!response) {
        // A listener may have stopped `route` before its default listener ran.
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
      response = this.#lastResort(event, thrown)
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
    } catch (cause) {
      if (event.c && event.error === 'exception') console.error(thrown)
      return this.#lastResort(event, cause)
    }
  }

  /** Renders the error page without firing `render` again, since a listener may be what failed. */
  async #renderError(event: CycleEvent): Promise<Response> {
    try {
      return event.response ?? (await this.#parts.outputFor(event).render(event))
    } catch (cause) {
      return this.#lastResort(event, cause)
    }
  }

  #lastResort(event: CycleEvent, cause: unknown): Response {
    if (event.c) console.error(cause)
    Object.assign(event, { error: 'exception', exception: cause, reason: undefined })
    return this.#parts.outputFor(event).lastResort(event)
  }
}

type ErrorEvent = 'dispatch.error' | 'render.error'

function requireRoute(event: CycleEvent): void {
  if (!event.match) throw new DispatchError('router-no-match', 'No route matches this request.')
}

function fail(name: ErrorEvent, event: CycleEvent, thrown: unknown): void {
  const { c } = event
  const notFound = thrown instanceof DispatchError ? thrown : undefined
  const error = notFound?.kind ?? 'exception'
  const exception = notFound ? undefined : thrown
  const reason = notFound?.message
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
