import { Buffer } from 'node:buffer'
import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import { looksLikeCredential } from '../rules/values.ts'
import { decodePercents } from './decode.ts'

/** `://user:password@`. People leave `/`, `#` and `@` unescaped in a password, so it may hold those. */
const URL_CREDENTIALS = /(:\/\/)([^\s/?#:@"<>[]*)(:(?!\d{1,5}[/?#,;'])[^\s"<>]{0,500})?@/g

/** Credentials that say what they are. */
const SHAPES = [
  /eyJ[\w-]{8,}\.[\w-]*\.[\w.-]*[\w-]/, // JWT and JWE
  /(?:[sr]k_(?:live|test)|whsec|sb_secret|github_pat|shpat|dop_v1)_[\w+/=]{10,}/,
  /(?:gh[pousr]|npm|hf|gsk)_[A-Za-z\d]{30,}/,
  /(?:sk|glpat|GOCSPX|xox[abeprs])-(?=[\w-]{0,60}[\dA-Z])[\w-]{20,}/,
  /A[KS]IA[A-Z\d]{16}\b|AIza[\w-]{35}|ya29\.[\w.-]{20,}|SG\.[\w-]{16,}\.[\w-]{16,}/,
]
const OTHER_SHAPES = [
  /\$(?:2[aby]\$\d\d|argon2i?d?|scrypt|pbkdf2[\w-]*)\$[\w$=,+/.]{20,}/, // Password hashes
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[\s\S]*?(?:-----END [A-Z ]*-----|$)/,
]
const sources = (shapes: RegExp[]): string => shapes.map(({ source }) => source).join('|')
const SHAPE = new RegExp(`\\b(?<!-)(?:${sources(SHAPES)})|${sources(OTHER_SHAPES)}`, 'g')

/** What announces a credential, and the credential. */
const ANNOUNCED =
  /\b((?:bearer|basic) |(?:token|secret|password|api key)(?: is| was)? ["'(]?)([\w.~+/%-]{6,}=*)(?![\w"=])/gi
const IN_PATH =
  /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/\d+\/|api\.telegram\.org\/bot)([\w:/-]{20,}?)(?=\/[a-z]+[A-Z][a-z]+\b|[^\w:/-]|$)/g
const FLAG = /(?<![\w-])(--([a-z][\w-]{1,40}) )([^\s"'<-][^\s"']*)/g
const NAME_BEFORE = /([\w.-]+)\\?["']?\s*[:=]\s*\\?["']?(?:\w+ )?$/

export function maskUrlCredentials(text: string, judge: Judge): string {
  return text.replace(URL_CREDENTIALS, (whole, slashes, user: string, password?: string) => {
    // Alone, a plain word is a user's name, and anything else is a token.
    if (!password && /^[a-z_-]{0,15}$/i.test(user)) return whole
    const isSecret = judge.hides(decodePercents(password?.slice(1) ?? user), 'listed')
    return isSecret ? `${slashes}${password ? `${user}:` : ''}${MASK}@` : whole
  })
}

/** Masks the credentials that need no name beside them. */
export function maskShapes(text: string, judge: Judge): string {
  const hides = (secret: string, whole: string, at: number): boolean => {
    const name = NAME_BEFORE.exec(whole.slice(Math.max(at - 60, 0), at))?.[1]
    return !(name && judge.field(name) === 'excepted') && judge.hides(secret, 'strong')
  }
  let masked = text
    .replace(SHAPE, (secret, at: number) => (hides(secret, text, at) ? MASK : secret))
    .replace(ANNOUNCED, (match, lead: string, word: string, at: number, whole: string) => {
      const secret = word.replace(/\.+$/, '')
      const isSecret = isAnnounced(lead, secret) && hides(secret, whole, at)
      return isSecret ? lead + MASK + word.slice(secret.length) : match
    })
  if (masked.includes('://')) {
    masked = masked.replace(IN_PATH, (match, lead, secret) =>
      judge.hides(secret, 'strong') ? lead + MASK : match,
    )
  }
  if (!masked.includes('--')) return masked
  return masked.replace(FLAG, (match, lead, name, value) =>
    judge.hides(value, judge.field(name)) ? lead + MASK : match,
  )
}

function isAnnounced(lead: string, word: string): boolean {
  if (looksLikeCredential(word)) return true
  // Base64 of `user:password`, however short.
  if (/^basic/i.test(lead)) return /^[!-~]+:[ -~]+$/.test(Buffer.from(word, 'base64').toString())
  const isWord = /^[a-z-]+$/i.test(word) && word.length < 16
  return !isWord && /^bearer| (is|was) /i.test(lead)
}
