import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'

const MAX_INPUT_BYTES = 1024 * 1024

/** The JSON body of a POST. A form on another site cannot send this content type. */
export async function readJsonInput(c: Context): Promise<unknown> {
  if (!/^application\/json\s*(;|$)/i.test(c.req.header('content-type') ?? '')) {
    throw new HTTPException(415, { message: 'Send JSON, with Content-Type: application/json.' })
  }
  const tooLarge = new HTTPException(413, { message: `The body is over ${MAX_INPUT_BYTES} bytes.` })
  if (Number(c.req.header('content-length')) > MAX_INPUT_BYTES) throw tooLarge
  const chunks: Uint8Array[] = []
  let size = 0
  // A middleware further out may have read the body, and then Hono has it.
  const body = c.req.raw.bodyUsed
    ? [new Uint8Array(await c.req.arrayBuffer())]
    : c.req.raw.body?.values({ preventCancel: true })
  for await (const chunk of body ?? []) {
    size += chunk.byteLength
    if (size > MAX_INPUT_BYTES) throw tooLarge
    chunks.push(chunk)
  }
  try {
    return size === 0 ? null : JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)))
  } catch {
    throw new HTTPException(400, { message: 'The body is not valid JSON.' })
  }
}
