import { Buffer } from 'node:buffer'
import { decodeText, isUtf16, markedCharset } from './charset.ts'
import { checkFieldCount, type Entry } from './fields.ts'
import { InputError, quoted } from './input-error.ts'

/** Undoes the percent-escapes in text that has one character for each byte. */
export function percentDecode(binary: string): Uint8Array {
  const toByte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16))
  return Buffer.from(binary.replace(/%([\da-f]{2})/gi, toByte), 'latin1')
}

/** Reads a query or a form's body. `URLSearchParams` knows only UTF-8, and hides bad bytes. */
export function parseUrlEncoded(bytes: Uint8Array, declared?: string): Entry[] {
  const marked = markedCharset(bytes)
  if (!marked && isUtf16(declared)) {
    throw new InputError('A form in UTF-16 needs a byte-order mark. Send UTF-8.', 415)
  }
  const source = marked ? Buffer.from(decodeText(bytes, marked, 'The body').slice(1)) : bytes
  // A body that comes from a file ends in a line break. One that belongs to a value is escaped.
  const text = Buffer.from(source)
    .toString('latin1')
    .replace(/\r?\n$/, '')
  const pairs = text.split('&').filter(Boolean)
  checkFieldCount(pairs.length)
  const named = pairs.find((pair) => pair.startsWith('_charset_='))?.slice('_charset_='.length)
  const charset = marked ? 'utf-8' : (declared ?? named)
  const decode = (part: string, subject: string): string =>
    decodeText(percentDecode(part.replaceAll('+', ' ')), charset, subject)
  return pairs.map((pair) => {
    const end = pair.includes('=') ? pair.indexOf('=') : pair.length
    const name = decode(pair.slice(0, end), "A field's name")
    return [name, decode(pair.slice(end + 1), `The field ${quoted(name)}`)]
  })
}
