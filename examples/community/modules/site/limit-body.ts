import { bodyLimit } from 'hono/body-limit'
import { HTTPException } from 'hono/http-exception'
import type { MvcEvent } from 'hono-lantern/mvc'

export const FORM_BYTES = 64 * 1024

function refuse(): never {
  throw new HTTPException(413, { message: 'That is more than this page accepts.' })
}

/** A listener, not middleware, so that the limit follows the route and a module can answer it. */
export async function limitBody({ c, match, application }: MvcEvent): Promise<void> {
  if (!c || !match) return
  const maxSize = application.config.bodyLimits?.[match.route] ?? FORM_BYTES
  await bodyLimit({ maxSize, onError: refuse })(c, async () => {})
}
