import type { Recording } from '../profiler/recording.ts'
import { noteErrorSite } from '../stack/error-sites.ts'
import type { RecordedRequest } from './request/recorded-request.ts'
import { responseOf } from './response/reply.ts'

// The MVC layer emits a request's lifecycle events itself. For a plain Hono app, and for any event
// that the MVC layer did not reach, they are emitted here.

/** Emits `route` and `dispatch`, once. */
export function emitDispatch(recording: Recording, request: RecordedRequest): void {
  const { c } = request
  const { matched } = request.chain
  if (request.emitted.has('route')) return
  request.isRouteProvisional = true
  recording.emit('route', { c, route: request.route, params: request.params })
  request.isRouteProvisional = false
  recording.emit('dispatch', { c, handler: matched.nameAt(matched.endpoint() ?? -1) })
}

/** Emits the events that are still missing, up to `finish`. */
export function emitEnd(
  recording: Recording,
  request: RecordedRequest,
  failure: { exception: unknown } | undefined,
  response: Response | undefined,
): void {
  const { c, emitted } = request
  emitDispatch(recording, request)
  request.errorAtReply = failure?.exception
  if (failure && !emitted.has('dispatch.error') && !emitted.has('render.error')) {
    // They differ if `onError` has thrown in its turn.
    for (const exception of new Set([c.error ?? failure.exception, failure.exception]))
      recording.emit('dispatch.error', { c, error: 'exception', exception })
  }
  if (!emitted.has('finish')) recording.emit('finish', { c, response })
}

/** Emits what went wrong once Lantern's middleware had returned, in one before it or in Hono. */
export function emitLateError(recording: Recording, request: RecordedRequest): void {
  const { c } = request
  const isUnanswered = !responseOf(c) && !request.failure && !recording.aborted
  const exception = isUnanswered ? noResponseError(request) : request.lateError
  if (exception) recording.emit('dispatch.error', { c, error: 'exception', exception })
}

/** Stands for Hono's own error, or the server's, which does not pass through Lantern. */
function noResponseError({ chain }: RecordedRequest): Error {
  const last = chain.steps().findLast(({ ran }) => ran)
  const error = new Error(`${last?.name} did not return a Response.`)
  error.stack = `${error}`
  noteErrorSite(error, last?.site)
  return error
}
