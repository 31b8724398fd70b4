import { STATUS_CODES } from 'node:http'
import { inspect } from 'node:util'
import type { Context } from 'hono'
import { html } from 'hono/html'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { ServiceError, UnansweredError } from '../../broker/errors.ts'
import type { DispatchErrorKind } from '../../events/lifecycle.ts'
import { isHttpException } from '../../hono/http-exception.ts'
import type { CycleEvent } from './event.ts'

/** The model of the views `error` and `error/<status>`. */
export interface ErrorModel {
  status: number
  /** The status in words, such as `Not Found`. */
  title: string
  /** Safe to show anyone: the message of an `HTTPException` or `ServiceError` below 500, or else the title. */
  message: string
  error: DispatchErrorKind
  /** The stack, or why nothing was dispatched. Present only if `NODE_ENV` is `development`. */
  details?: string
}

type Failure = Pick<CycleEvent, 'error' | 'exception' | 'reason'>

/**
 * The error, if it was thrown on purpose to set a status. An unanswered broker call has a status
 * too, but is a bug in the app.
 */
function asStatusError(thrown: unknown): { status: number; message: string } | undefined {
  const isService = thrown instanceof ServiceError && !(thrown instanceof UnansweredError)
  const error = isService || isHttpException(thrown) ? thrown : undefined
  return error && error.status >= 200 && error.status < 600 ? error : undefined
}

/** The message, if it is meant for whoever made the request. */
export function publicMessage(thrown: unknown): string | undefined {
  const error = asStatusError(thrown)
  return error && error.status < 500 ? error.message : undefined
}

export function statusOf({ error, exception }: Failure): ContentfulStatusCode {
  const status = error === 'exception' ? (asStatusError(exception)?.status ?? 500) : 404
  return status as ContentfulStatusCode
}

export function errorModel(failure: Failure): ErrorModel {
  const { error = 'exception', exception, reason } = failure
  const status = statusOf(failure)
  const title = STATUS_CODES[status] ?? 'Error'
  const message = publicMessage(exception) || title
  // Details need an explicit `development`: anyone can see these pages, and many production servers
  // leave NODE_ENV unset.
  if (process.env.NODE_ENV !== 'development') return { status, title, message, error }
  return { status, title, message, error, details: reason ?? inspect(exception) }
}

export function wantsJson(event: CycleEvent, c: Context): boolean {
  const accept = c.req.header('accept') ?? ''
  return event.format === 'json' || (accept.includes('json') && !accept.includes('html'))
}

/** Uses none of the application's views, so it cannot fail. */
export function plainErrorPage(event: CycleEvent, c: Context): Response {
  const { title, message, details } = errorModel(event)
  const status = statusOf(event)
  if (wantsJson(event, c)) {
    const { exception } = event
    const own = status < 500 && exception instanceof ServiceError ? exception.details : undefined
    return c.json({ error: message, details: own ?? details }, status)
  }
  const page = html`<!doctype html>
<html lang="en">
<head><meta name="viewport" content="width=device-width"><title>${status} ${title}</title></head>
<body><main>
<h1>${status} ${title}</h1>
${message !== title && html`<p>${message}</p>`}${details && html`<pre>${details}</pre>`}
</main></body>
</html>`
  return c.html(page.toString(), status)
}
