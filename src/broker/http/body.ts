import type { Context } from 'hono'
import { tooLarge, unreadable } from '../errors.ts'

export type Body = { json: string } | { form: Iterable<[string, unknown]> }

const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data']
const SEND_JSON = 'Send JSON with "Content-Type: application/json"'

function mediaType(c: Context): string {
  return (c.req.header('content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase()
}

export function isJson(c: Context): boolean {
  return /^application\/([\w.-]+\+)?json$/.test(mediaType(c))
}

/** `undefined` if the request has no body. */
export async function readBody(c: Context, maxBytes: number): Promise<Body | undefined> {
  if (c.req.method === 'GET' || c.req.method === 'HEAD') return undefined
  checkSize(Number(c.req.header('content-length')), maxBytes)
  const isForm = FORMS.includes(mediaType(c))
  // If a middleware has parsed the form, use Hono's cached copy: the raw bytes are gone.
  if (isForm && c.req.bodyCache.formData) return { form: await c.req.formData() }
  const bytes = c.req.raw.bodyUsed
    ? Buffer.from(await c.req.arrayBuffer())
    : await readUpTo(c.req.raw, maxBytes)
  checkSize(bytes.length, maxBytes)
  if (bytes.length === 0) return undefined
  if (isJson(c)) return { json: decode(bytes) }
  if (!isForm) throw unreadable(`The body's type is not supported. ${SEND_JSON}, or a form.`)
  // curl -d sends JSON under a form's type, and it would become one field with a strange name.
  if (/^\s*[{[]/.test(bytes.toString('latin1', 0, 20))) throw unreadable(`${SEND_JSON}.`)
  try {
    const headers = { 'content-type': c.req.header('content-type') ?? '' }
    return { form: await new Response(bytes, { headers }).formData() }
  } catch {
    throw unreadable('The body is not a valid form.')
  }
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

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    throw unreadable('The body is not valid UTF-8.')
  }
}
