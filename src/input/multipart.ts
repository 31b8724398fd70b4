import { Buffer } from 'node:buffer'
import { decodeText } from './charset.ts'
import { checkFieldCount, type Entry } from './fields.ts'
import { headerParameters } from './header-parameters.ts'
import { InputError, quoted } from './input-error.ts'
import { percentDecode } from './urlencoded.ts'

const MAX_HEADER_BYTES = 16 * 1024

interface Part {
  /** The parameters of `Content-Disposition`, with one character for each byte. */
  disposition: Map<string, string>
  type: string | undefined
  content: Buffer
}

const invalid = (reason: string): InputError =>
  new InputError(`The body is not a valid form: ${reason}.`)

/** Reads `multipart/form-data`. `Response.formData()` would read every field as UTF-8. */
export function parseMultipart(bytes: Uint8Array, contentType: string): Entry[] {
  const parameters = headerParameters(contentType)
  const boundary = parameters.get('boundary')
  if (!boundary) throw invalid('its Content-Type names no boundary')
  const parts = splitParts(bytes, boundary)
  const named = parts.find(({ disposition }) => disposition.get('name') === '_charset_')
  const charset = parameters.get('charset') ?? named?.content.toString('latin1')
  return parts.map((part) => toEntry(part, charset))
}

function splitParts(bytes: Uint8Array, boundary: string): Part[] {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const delimiter = `\r\n--${boundary}`
  const parts: Part[] = []
  let at = body.indexOf(`--${boundary}`)
  if (at < 0) throw invalid('it lacks the boundary that its Content-Type names')
  at += delimiter.length - 2
  while (body.toString('latin1', at, at + 2) !== '--') {
    const end = body.indexOf(delimiter, at)
    if (end < 0) throw invalid('it has no closing boundary, or its lines do not end in CRLF')
    checkFieldCount(parts.push(readPart(body.subarray(at, end + 2))))
    at = end + delimiter.length
  }
  return parts
}

/** `bytes` has the line breaks at both ends, since a part with no content may share one. */
function readPart(bytes: Buffer): Part {
  const end = bytes.subarray(0, MAX_HEADER_BYTES).indexOf('\r\n\r\n')
  if (end < 0) throw invalid("a part's headers do not end")
  const lines = bytes.toString('latin1', 0, end).split('\r\n')
  const header = (name: string): string | undefined =>
    lines
      .find((line) => line.toLowerCase().startsWith(`${name}:`))
      ?.slice(name.length + 1)
      .trim()
  const content = bytes.subarray(end + 4, -2)
  const isBase64 = header('content-transfer-encoding')?.toLowerCase() === 'base64'
  return {
    disposition: headerParameters(header('content-disposition')),
    type: header('content-type'),
    content: isBase64 ? Buffer.from(content.toString('latin1'), 'base64') : content,
  }
}

function toEntry({ disposition, type, content }: Part, charset: string | undefined): Entry {
  function parameter(key: string): string | undefined {
    const subject = `A part's ${key}`
    const [, own, escaped] = /^([^']*)'[^']*'(.*)/.exec(disposition.get(`${key}*`) ?? '') ?? []
    if (escaped !== undefined) return decodeText(percentDecode(escaped), own, subject)
    const plain = disposition.get(key)?.replace(/%(22|0a|0d)/gi, decodeURIComponent)
    return plain && decodeText(Buffer.from(plain, 'latin1'), charset, subject)
  }
  const [name, filename] = [parameter('name'), parameter('filename')]
  if (name === undefined) throw invalid('a part has no name')
  if (filename !== undefined) {
    return [name, new File([content as BlobPart], filename, { type: type ?? 'text/plain' })]
  }
  const own = headerParameters(type).get('charset')
  return [name, decodeText(content, own ?? charset, `The field ${quoted(name)}`)]
}
