import { Buffer } from 'node:buffer'
import { SCHEME } from '../rules/values.ts'
import { decodeComponent, decodePercents } from '../text/decode.ts'

const HTML_ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}
/** A signed cookie, as Hono, Better Auth and Express write it. The database holds the first part. */
const SIGNED = /^(?:s:)?(?!eyJ)([\w-]{16,})\.[\w+/=-]{20,}$/

/** The secrets in a credential: without its scheme, and decoded or unsigned if it can be. */
export function partsOf(credential: string): string[] {
  const secret = credential.replace(SCHEME, '')
  if (secret !== credential && /^basic/i.test(credential)) {
    const decoded = Buffer.from(secret, 'base64').toString()
    return [secret, decoded.slice(decoded.indexOf(':') + 1)]
  }
  const unsigned = SIGNED.exec(secret)?.[1]
  return unsigned ? [secret, unsigned] : [secret]
}

/** The forms that a value takes on its way through URLs, JSON, SQL, HTML and binary columns. */
export function spellingsOf(secret: string): string[] {
  const hex = (text: string): string => Buffer.from(text).toString('hex')
  if (/^[\w.-]*$/.test(secret)) return [secret, hex(secret)]
  const spellings = new Set<string>()
  for (const plain of new Set([
    secret,
    secret.trim(),
    decodeComponent(secret),
    decodePercents(secret),
  ])) {
    const formEncoded = new URLSearchParams({ v: plain }).toString().slice(2)
    spellings
      .add(plain)
      .add(hex(plain))
      .add(formEncoded)
      .add(encodeURIComponent(decodeComponent(formEncoded)))
    if (!/[^ -~]|['"\\&<>]/.test(plain)) continue
    spellings
      .add(JSON.stringify(plain).slice(1, -1))
      .add(plain.replaceAll("'", "''"))
      .add(plain.replace(/['\\]/g, '$&$&'))
      .add(plain.replace(/['"\\]/g, '\\$&'))
      .add(plain.replace(/[&<>"']/g, (character) => HTML_ESCAPES[character] ?? character))
  }
  return [...spellings]
}
