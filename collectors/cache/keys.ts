import { MASK, type Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/internal.ts'

const MAX_KEYS = 10
const MAX_LENGTH = 300
/** A word that says a token follows. Better Auth's `active-sessions-` is followed by a user's id. */
const TOKEN_NAME =
  /(?:sess|(?<!active-)sessions?|\bsid|tokens?|auth|jwt|otp|csrf|nonce|secret|api[_-]?keys?|password|refresh|reset|verify|verification|magic|invite)[:/|._#-]/i
const SEGMENT = /[^:/|{}]+/g
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** A key or a command's name, as a client may be given it. Bytes that are no text are not shown. */
export function textOf(value: unknown): string {
  if (!ArrayBuffer.isView(value)) return Object(value) === value ? '' : String(value ?? '')
  try {
    return utf8.decode(value as Uint8Array)
  } catch {
    return `[${value.byteLength} bytes]`
  }
}

/** Masks what looks like a credential, if it is the whole key or follows a word such as `session`. */
function maskKey(key: string, scope: Scope): string {
  const masker = maskerOf(scope)
  const name = TOKEN_NAME.exec(key)
  if (name ? masker.field(name[0].slice(0, -1)) === 'excepted' : /[:/|]/.test(key)) return key
  const from = name ? name.index + name[0].length : 0
  // Unless the word names it, a UUID may be a record's id, and stays readable in other panels.
  const isSecret = (part: string, at: number): boolean =>
    UUID.test(part) && !(name && at === 0) ? masker.redaction.isOn : masker.hides(part, 'weak')
  const rest = key.slice(from).replace(SEGMENT, (part, at) => (isSecret(part, at) ? MASK : part))
  return key.slice(0, from) + rest
}

/** The first keys of a command, masked, as one text. */
export function showKeys(keys: unknown[], scope: Scope): string {
  const shown = keys.slice(0, MAX_KEYS).map((key) => {
    const text = scope.mask(maskKey(textOf(key), scope))
    if (text.length <= MAX_LENGTH) return text
    // The cut is between words, so that it leaves no start of a secret that is known only later.
    return `${Buffer.from(text.slice(0, MAX_LENGTH).replace(/[\w+=.~%-]+$/, ''))}…`
  })
  return shown.join(', ')
}

/**
 * A snapshot of a row whose texts are masked already, in which only known secrets are still looked
 * for. By its name alone, a field `key` would be masked whole if it held an id, as `v1:<uuid>` does.
 */
export function keepingKey<Row extends { key: string; error?: string }>(
  row: Row,
  scope: Scope,
): Row {
  const json = JSON.stringify(row)
  const searched = maskerOf(scope).verbatim(`${row.key}\n${row.error ?? ''}`)
  return Object.assign(searched, { value: JSON.parse(json), bytes: json.length }) as unknown as Row
}
