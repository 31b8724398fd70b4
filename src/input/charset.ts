import { InputError, quoted } from './input-error.ts'

/** The bytes 0x80 to 0x9F in Windows-1252. Some releases of Node leave them as control codes. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'
const STRICT = { fatal: true, ignoreBOM: true }

/** Decodes text, or throws. It never puts U+FFFD in place of a byte. */
export function decodeText(
  bytes: Uint8Array,
  declared: string | undefined,
  subject: string,
): string {
  let decoder: TextDecoder
  try {
    decoder = new TextDecoder(declared || 'utf-8', STRICT)
  } catch {
    if (bytes.every((byte) => byte >= 0x09 && byte < 0x7f)) return new TextDecoder().decode(bytes)
    throw new InputError(`The charset ${quoted(`${declared}`)} is not supported. Send UTF-8.`, 415)
  }
  try {
    const text = decoder.decode(bytes)
    if (decoder.encoding !== 'windows-1252') return text
    return text.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - 0x80))
  } catch {
    throw new InputError(
      `${subject} is not valid ${decoder.encoding.toUpperCase()}. Send UTF-8, or name the right charset in the Content-Type.`,
    )
  }
}

/** The charset that a byte-order mark names. */
export function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  if (first === 0xfe && second === 0xff) return 'utf-16be'
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined
}

export const isUtf16 = (charset = ''): boolean => /^(utf-?16|ucs-?2)/i.test(charset)

/**
 * Decodes a whole body of JSON. A byte-order mark wins. So does valid UTF-8, since some clients
 * call all their JSON ISO-8859-1.
 */
export function decodeJson(bytes: Uint8Array, declared: string | undefined): string {
  const certain = markedCharset(bytes) ?? (isUtf16(declared) ? declared : undefined)
  try {
    return decodeText(bytes, certain, 'The body').replace(/^\uFEFF/, '')
  } catch (error) {
    if (certain || !declared) throw error
    return decodeText(bytes, declared, 'The body')
  }
}
