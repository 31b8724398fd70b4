import type { Context } from 'hono'
import { decodeJson, markedCharset } from './charset.ts'
import type { Entry } from './fields.ts'
import { headerParameters } from './header-parameters.ts'
import { InputError } from './input-error.ts'
import { parseMultipart } from './multipart.ts'
import { parseUrlEncoded } from './urlencoded.ts'

export type Body =
  { format: 'json'; text: string } | { format: 'form'; entries: Entry[] } | { format: 'other' }

const contentType = (c: Context): string => c.req.header('content-type') ?? ''

export function bodyFormat(c: Context): Body['format'] {
  const type = contentType(c).replace(/;.*/s, '').trim().toLowerCase()
  if (/^application\/([\w.-]+\+)?json$/.test(type)) return 'json'
  const isForm = type === 'multipart/form-data' || type === 'application/x-www-form-urlencoded'
  return isForm ? 'form' : 'other'
}

/** Decodes the request's body, which `readBytes` fetches. `undefined` if there is none. */
export async function decodeBody(
  c: Context,
  readBytes: () => Promise<Uint8Array>,
): Promise<Body | undefined> {
  const format = bodyFormat(c)
  const type = contentType(c)
  const charset = headerParameters(type).get('charset')
  const { formData, arrayBuffer } = c.req.bodyCache
  if (format === 'form' && formData && !arrayBuffer) return parsedEarlier(await formData, charset)
  const bytes = await readBytes()
  if (bytes.length === 0) return undefined
  if (format === 'other') return { format }
  if (format === 'json') return { format, text: decodeJson(bytes, charset) }
  if (/^\s*multipart/i.test(type)) return { format, entries: parseMultipart(bytes, type) }
  refuseJson(new TextDecoder(markedCharset(bytes)).decode(bytes.subarray(0, 200)))
  return { format, entries: parseUrlEncoded(bytes, charset) }
}

/** A middleware has parsed the form as UTF-8, and its bytes are gone. */
function parsedEarlier(form: FormData, charset = 'utf-8'): Body {
  const entries: Entry[] = [...form]
  refuseJson(entries[0]?.[0] ?? '')
  const damaged = /^utf-?8$/i.test(charset) ? /\uFFFD/ : /\P{ASCII}/u
  if (entries.flat().some((text) => typeof text === 'string' && damaged.test(text))) {
    throw new InputError('The form is not in UTF-8, and can be read in no other charset here.', 415)
  }
  return { format: 'form', entries }
}

/** `curl -d` sends JSON under a form's type, and it would become one field with a strange name. */
function refuseJson(start: string): void {
  if (!/^\s*('?\{|\[(?![\w-]*\][\w.[\]-]*=))/.test(start)) return
  throw new InputError(
    'The body looks like JSON, but was sent as a form. Send JSON with "Content-Type: application/json".',
  )
}
