import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { type Body, bodyFormat, decodeBody } from '../../input/body.ts'
import { nestFields } from '../../input/fields.ts'
import { InputError } from '../../input/input-error.ts'
import { parseJson } from '../../input/json.ts'

/** A JSON or form body; `{}` if there is none. Hono caches it, so the app can read it again. */
export async function readBody(c: Context): Promise<unknown> {
  try {
    const body = await decodeBody(c, async () => new Uint8Array(await c.req.arrayBuffer()))
    // A form in which no box is ticked may send nothing at all.
    if (!body) return bodyFormat(c) === 'form' ? nestFields([]) : {}
    if (body.format === 'other') throw new InputError('Send the body as JSON or as a form.', 415)
    cacheDecoded(c, body)
    return body.format === 'json' ? parseJson(body.text, 'The body') : nestFields(body.entries)
  } catch (cause) {
    // An error in reading, such as `bodyLimit`'s, is not about the body's syntax.
    if (!(cause instanceof InputError)) throw cause
    throw new HTTPException(cause.status, { message: cause.message, cause })
  }
}

/** So that `c.req.json()` and `c.req.parseBody()` give the same text, whatever its charset was. */
function cacheDecoded(c: Context, body: Body): void {
  // Hono's types say values, but it keeps promises.
  const cache = c.req.bodyCache as Record<string, unknown>
  if (body.format === 'json') cache.text ??= Promise.resolve(body.text)
  if (body.format !== 'form' || cache.formData) return
  const form = new FormData()
  for (const [name, value] of body.entries) form.append(name, value as string | File)
  cache.formData = Promise.resolve(form)
}
