import { MASK, type Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/internal.ts'

// A mail is how a secret is handed to its owner, so the rules here are stricter than elsewhere:
// whatever looks generated in a link is a token, and a number beside "code" is a one-time code.

const LINK = /(\b[a-z][a-z\d+.-]{1,30}:\/\/[^\s"'<>/?#]*)([^\s"'<>]+)/gi
const LINK_PART = /([/?#;&])(?:([\w.[\]-]{1,100})=(?=[^=/?#;&]))?([^/?#;&]*[^/?#;&.,)\]])/g
const CODE_PARAMETER = /^(?:code|oobcode|nonce|ticket)$/i
const RECORD_ID = /^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24})$/i

const MARKUP = /<style\b[\s\S]*?(?:<\/style>|$)|<[^<>]*>|&#?\w+;/gi
const CODE_WORD =
  /(?<!(?:zip|post|postal|promo|discount|coupon|error|status|area|product|tracking|sort|source) )\b(?:code|otp|pin|passcode|one-time password)\b/gi
/** Six digits in two groups, or a short run of digits and capitals that is no year or amount. */
const CODE = /(?<![\w#$€£.-])(?:\d{3}[ -]\d{3}|(?!20\d\d\b)(?=[A-Z]*\d)[A-Z\d]{4,10})\b/
const CODE_BEFORE = new RegExp(`(${CODE.source}) is your [\\w -]*$`)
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
  return [...prose.matchAll(CODE_WORD)].flatMap(({ index }) => {
    const before = CODE_BEFORE.exec(prose.slice(Math.max(index - CODE_REACH, 0), index))?.[1]
    return before ?? CODE.exec(prose.slice(index, index + CODE_REACH))?.[0] ?? []
  })
}

/** Gives the function that masks each of one message's texts, since they share their secrets. */
export function maskFor(texts: string[], scope: Scope): (text: string) => string {
  const masker = maskerOf(scope)
  if (!masker.redaction.isOn) return (text) => text
  // Without its tags, `Password: <b>…</b>` is a pair that the usual rules know.
  const prose = texts.map((text) =>
    masker.text(text.replace(MARKUP, ' ').replace(/\s+/g, ' ')).replace(LINK, ' '),
  )
  const codes = [...new Set(prose.flatMap(codesIn))].slice(0, MAX_CODES)
  const anyCode = new RegExp(`(?<![\\w#])(?:${codes.join('|')})\\b`, 'g')
  return (text) => maskLinks(codes.length > 0 ? text.replace(anyCode, MASK) : text, scope)
}
