import { MASK, type Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/internal.ts'

const MAX_KEYS = 10
const MAX_LENGTH = 300
/** A word that says a token follows. Better Auth's lists of sessions go by a user's id. */
const TOKEN_NAME =
  /(?:sess|(?<!active-|revoked-)sessions?|\bsid|tokens?|auth|jwt|otp|csrf|nonce|secret|api[_-]?keys?|password|refresh|reset|verify|verification|magic|invite)[:/|._#-]/i
/** A word after which even a short run with a digit may be a one-time code. */
const CODE_NAME =
  /(?<![a-z])(?:[th]?otps?|2fa|mfa|passcode|verify|verification|confirm|reset|(?:login|auth|sms|email)[_-]?codes?)(?=[:/|._#-])/i
const CODE = /(?<=[:/|_#-])(?:\d{3}-\d{3}|(?=[a-z]*\d)[a-z\d]{4,10})(?=$|[:/|])/gi
/** The words that say what kind of key it is, as in `active-sessions-<id>`. */
const LEADING_WORDS = /^(?:[a-z]{4,15}[_-])+(?=[A-Za-z\d]{16,}$)/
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

/** The word before a key's first colon, such as `album`. Empty if it starts with no such word. */
export const kindOf = (key: string): string => /^[a-z_.-]+(?=:)/i.exec(key)?.[0] ?? ''

/** Masks what looks like a credential, if it is the whole key or follows a word such as `session`. */
function maskKey(key: string, scope: Scope): string {
  const masker = maskerOf(scope)
  const name = TOKEN_NAME.exec(key)
  if (name ? masker.field(name[0].slice(0, -1)) === 'excepted' : /[:/|]/.test(key)) return key
  const from = name ? name.index + name[0].length : 0
  // Unless the word names it, a UUID may be a record's id, and stays readable in other panels.
  const isSecret = (part: string, at: number): boolean =>
    UUID.test(part) && !(name && at === 0) ? masker.redaction.isOn : masker.hides(part, 'weak')
  const rest = key
    .slice(from)
    .replace(SEGMENT, (part, at) =>
      isSecret(part, at) ? `${LEADING_WORDS.exec(part)?.[0] ?? ''}${MASK}` : part,
    )
  return key.slice(0, from) + rest
}

/** Such a short code may as well be an id, so it is masked here and not in the whole profile. */
function maskCodes(key: string, scope: Scope): string {
  const masker = maskerOf(scope)
  const name = CODE_NAME.exec(key)
  if (!name || !masker.redaction.isOn || masker.field(name[0]) === 'excepted') return key
  return key.replace(CODE, (code, at) => (at > name.index ? MASK : code))
}

/** The first keys of a command, masked, as one text. */
export function showKeys(keys: unknown[], scope: Scope): string {
  const shown = keys.slice(0, MAX_KEYS).map((key) => {
    const text = scope.mask(maskCodes(maskKey(textOf(key), scope), scope))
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
