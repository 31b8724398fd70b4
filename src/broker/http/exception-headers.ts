import type { Context } from 'hono'
import { isHttpException } from '../../hono/http-exception.ts'

/** These describe the body that the envelope replaces, or a connection. */
const NOT_KEPT =
  /^(content-(?!security-policy).*|etag|last-modified|transfer-encoding|connection|keep-alive)$/

/** Gives the reply the headers of an `HTTPException`'s response, such as `WWW-Authenticate`. */
export function keepExceptionHeaders(c: Context, error: unknown): void {
  if (!isHttpException(error)) return
  for (const [name, value] of error.res?.headers ?? []) {
    if (!NOT_KEPT.test(name))
      c.header(name, value, { append: name === 'set-cookie' || name === 'vary' })
  }
}
