import type { Context } from 'hono'
import type { Connection } from '../../runtime/index.ts'

/** The request's headers by lower-case name, with repeated ones joined as `Headers` joins them. */
export function requestHeaders(
  c: Context,
  connection: Connection | undefined,
): Record<string, string> {
  const raw = connection?.rawHeaders
  if (!raw) return c.req.header()
  const headers: Record<string, string> = {}
  for (let at = 0; at < raw.length; at += 2) {
    const name = (raw[at] as string).toLowerCase()
    const value = raw[at + 1] as string
    // HTTP/2 lists the method and the path as headers such as `:path`.
    if (name[0] === ':') continue
    const separator = name === 'cookie' ? '; ' : ', '
    headers[name] = Object.hasOwn(headers, name) ? headers[name] + separator + value : value
  }
  return headers
}
