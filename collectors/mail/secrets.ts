import { MASK, type Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/internal.ts'

// A mail is how a secret is handed to its owner, so the rules here are stricter than elsewhere:
// whatever looks generated in a link is a token, and a number beside "code" is a one-time code.

const LINK = /(\b[a-z][a-z\d+.-]{1,30}:\/\/[^\s"'<>/?#]*)([^\s"'<>]+)/gi
const LINK_PART = /([/?#;&])(?:([\w.[\]-]{1,100})=(?=[^=/?#;&]))?([^/?#;&]*[^/?#;&.,)\]])/g
const CODE_PARAMETER = /^(?:code|oobcode|nonce|ticket)$/i
const RECORD_ID = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24})$/i

/** The entities that may be part of a password stay. */
const MARKUP = /<style\b[\s\S]*?(?:<\/style>|$)|<[^<>]*>|&(?!(?:amp|lt|gt|quot|#39|#x27);)#?\w+;/gi
const CODE_WORD =
  /(?<!(?:zip|post|postal|promo|discount|coupon|error|status|area|product|tracking|sort|source|qr|booking|order)\s)\b(?:code|otp|pin|passcode|one-time password)\b/gi
const PURPOSE =
  /\b(?:verif|authenticat|activate|(?:sign|log)[ -]?in|reset|2fa|two-factor|confirm your (?:e-?mail|account|identity))/i
/** What stands before and after a number that is an order's, an amount or part of a date. */
const NOT_AFTER = String.raw`(?<![\w#$€£./-]|\b(?:[Oo]rder|[Ii]nvoice|[Tt]icket|[Rr]eference|[Tt]otal|[Zz]ip|(?:[Zz]ip|[Pp]ostal|[Pp]romo) code)(?:\s(?:[Nn]umber|[Nn]o\.?|ID|is))?:?\s)`
const NOT_BEFORE = String.raw`(?!\w|[.,:/-]\d|@|\s?(?:[$€£%]|USD|EUR|GBP))`
/** Two short groups, or a short run with a digit that is no year, and no `10min` or `21st`. */
const CODE_SHAPE = String.raw`\d{3}[ -]\d{3}|(?!20\d\d\b|\d+(?:st|nd|rd|th|[ap]m|mins?|minutes|hrs?|hours|days)\b)(?=[A-Za-z-]{0,9}\d)(?:[A-Z\d]{4}-[A-Z\d]{4}|[A-Za-z\d]{4,10})`
const CODE = new RegExp(`${NOT_AFTER}(${CODE_SHAPE})${NOT_BEFORE}`)
const CODE_BEFORE = new RegExp(String.raw`${CODE.source}\sis\syour\s[\w\s-]*$`)
const CODE_TO_USE = new RegExp(
  String.raw`\b(?:[Uu]se|[Ee]nter|[Tt]ype):?\s${CODE.source}\sto\s(?=(.{0,30}))`,
  'gs',
)
const CODE_ALONE = new RegExp(`^${CODE.source}$`, 'm')
const STATED_SECRET =
  /\b(?:password|passphrase|token|secret|(?:api|access|licen[sc]e) key)(?:\sfor(?:\s\S{1,60}){1,3}?)?\s(?:is(?:\snow)?|(?:has\sbeen|was)\s(?:re)?set\sto)(:?)\s["'“]?(\S{4,200}?)["'”]?[.,;]?(?!\S)/gi
/** As in "Your password is expiring", or "is case-sensitive". */
const WORD = /^\p{L}\p{Ll}*(?:[-'’]\p{Ll}+)*[!?:]?$/u
const CODE_REACH = 100
const MAX_CODES = 20

function maskLinks(text: string, scope: Scope): string {
  const masker = maskerOf(scope)
  function maskPart(part: string, lead: string, name: string | undefined, value: string): string {
    const secrecy = name ? masker.field(name, 'weak') : 'weak'
    if (secrecy === 'excepted') return part
    // An id may be a token or an order's number, so it is masked here and not in the whole profile.
    const isSecret =
      (!name && RECORD_ID.test(value)) ||
      masker.hides(value, CODE_PARAMETER.test(name ?? '') ? 'strong' : secrecy)
    return isSecret ? `${lead}${name ? `${name}=` : ''}${MASK}` : part
  }
  return text.replace(LINK, (_, origin, rest) => origin + rest.replace(LINK_PART, maskPart))
}

function codesIn(prose: string): string[] {
  const besideWord = [...prose.matchAll(CODE_WORD)].flatMap(({ index }) => {
    const before = CODE_BEFORE.exec(prose.slice(Math.max(index - CODE_REACH, 0), index))?.[1]
    return before ?? CODE.exec(prose.slice(index, index + CODE_REACH))?.[0] ?? []
  })
  const toUse = [...prose.matchAll(CODE_TO_USE)].flatMap(([, code = '', aim = '']) =>
    PURPOSE.test(aim) ? code : [],
  )
  return [...besideWord, ...toUse]
}

function passwordsIn(prose: string): string[] {
  return [...prose.matchAll(STATED_SECRET)].flatMap(([, colon, value = '']) =>
    value !== MASK && (colon || !WORD.test(value)) ? value : [],
  )
}

/** The text without its markup. Each tag ends a line. */
const proseOf = (text: string): string =>
  text
    .replace(MARKUP, (markup) => (markup.startsWith('<') ? '\n' : ' '))
    .replace(/\s+/g, (space) => (space.includes('\n') ? '\n' : ' '))

function secretsIn(prose: string[]): string[] {
  const isAboutCode =
    PURPOSE.test(prose[0] ?? '') || prose.some((text) => text.search(CODE_WORD) >= 0)
  const codes = prose.flatMap(codesIn)
  if (isAboutCode && codes.length === 0) {
    codes.push(...prose.flatMap((text) => CODE_ALONE.exec(text)?.[0] ?? []))
  }
  return [...new Set([...codes, ...prose.flatMap(passwordsIn)])].slice(0, MAX_CODES)
}

/**
 * Gives the function that masks each of one message's texts, since they share their secrets.
 * The first is the subject.
 */
export function maskFor(texts: string[], scope: Scope): (text: string) => string {
  const masker = maskerOf(scope)
  if (!masker.redaction.isOn) return (text) => text
  const prose = texts.map(proseOf)
  // Without its tags, `Password: <b>…</b>` is a pair that the usual rules know, and then remember.
  for (const text of prose) masker.text(text.replaceAll('\n', ' '))
  const secrets = secretsIn(prose.map((text) => text.replace(LINK, '…')))
    .sort((a, b) => b.length - a.length)
    .map((secret) => secret.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
  const anySecret = new RegExp(`(?<![\\w#])(?:${secrets.join('|')})(?!\\w)`, 'g')
  return (text) => maskLinks(secrets.length > 0 ? text.replace(anySecret, MASK) : text, scope)
}
