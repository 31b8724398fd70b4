import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'

export function bodyFormat(c: Context): 'json' | 'form' | undefined {
  const type = c.req.header('content-type') ?? ''
  if (/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(type)) return 'json'
  const isForm = /^(multipart\/form-data|application\/x-www-form-urlencoded)\s*(;|$)/i.test(type)
  return isForm ? 'form' : undefined
}

/** A JSON or form body; `{}` if there is none. Hono caches it, so the app can read it again. */
export async function readBody(c: Context): Promise<unknown> {
  const format = bodyFormat(c)
  // Read before parsing, so that a read error, such as `bodyLimit`'s, is not reported as bad
  // syntax.
  const { byteLength } = await c.req.arrayBuffer()
  if (byteLength === 0) return {}
  if (!format) throw new HTTPException(415, { message: 'Send the body as JSON or as a form.' })
  try {
    return format === 'json' ? await c.req.json() : { ...(await c.req.parseBody({ all: true })) }
  } catch (cause) {
    const message = `The body is not ${format === 'json' ? 'valid JSON' : 'a valid form'}.`
    throw new HTTPException(400, { message, cause })
  }
}
