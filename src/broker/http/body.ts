import { Buffer } from 'node:buffer'
import type { Context } from 'hono'
import { type Body, decodeBody } from '../../input/body.ts'
import { tooLarge, unreadable } from '../errors.ts'

/** `undefined` if the request has no body. */
export async function readBody(c: Context, maxBytes: number): Promise<Body | undefined> {
  if (c.req.method === 'GET' || c.req.method === 'HEAD') return undefined
  checkSize(Number(c.req.header('content-length')), maxBytes)
  return decodeBody(c, async () => {
    const bytes = c.req.raw.bodyUsed
      ? new Uint8Array(await c.req.arrayBuffer())
      : await readUpTo(c.req.raw, maxBytes)
    checkSize(bytes.length, maxBytes)
    return bytes
  })
}

function checkSize(bytes: number, maxBytes: number): void {
  if (bytes > maxBytes) throw tooLarge(`The body is larger than the limit of ${maxBytes} bytes.`)
}

/** Stops just past the limit. It does not cancel, which would close the socket before the 413. */
async function readUpTo(request: Request, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = []
  let size = 0
  const reader = request.body?.getReader()
  try {
    while (reader && size <= maxBytes) {
      const { done, value } = await reader.read()
      if (done) break
      chunks.push(value)
      size += value.byteLength
    }
  } catch {
    throw unreadable('The body broke off before its end.')
  } finally {
    reader?.releaseLock()
  }
  return Buffer.concat(chunks)
}
