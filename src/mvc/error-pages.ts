import { STATUS_CODES } from 'node:http'
import { inspect } from 'node:util'
import type { Context } from 'hono'
import { html } from 'hono/html'
import type { HTTPException } from 'hono/http-exception'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import type { DispatchErrorKind } from '../events/lifecycle.ts'
import type { CycleEvent } from './event.ts'

/** The model of the views `error` and `error/<status>`. */
export interface ErrorModel {
  status: number
  /** The status in words, such as `Not Found`. */
  title: string
  /** Safe to show anyone: the message of an `HTTPException` below 500, or else the title. */
  message: string
  error: DispatchErrorKind
  /** The stack, or why nothing was dispatched. Present only if `NODE_ENV` is `development`. */
  details?: string
}

type Failure = Pick<CycleEvent, 'error' | 'exception' | 'reason'>

/** As Hono tells one, since the app may hold another copy of the class. */
export function asHttpException(thrown: unknown): HTTPException | undefined {
  return thrown instanceof Error && 'getResponse' in thrown ? (thrown as HTTPException) : undefined
}

export function statusOf({ error, exception }: Failure): ContentfulStatusCode {
  return error === 'exception' ? (asHttpException(exception)?.status ?? 500) : 404
}

export function errorModel(failure: Failure): ErrorModel {
  const { error = 'exception', exception, reason } = failure
  const status = statusOf(failure)
  const title = STATUS_CODES[status] ?? 'Error'
  const message = (status < 500 && asHttpException(exception)?.message) || title
  // An unset NODE_ENV is common on servers, and these pages have no guard before them.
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
  if (wantsJson(event, c)) return c.json({ error: message, details }, status)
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
