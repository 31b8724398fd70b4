/**
 * What a name says about the value under it. An ordinary name has none: `undefined`.
 * - `strong`: the value is a secret, as under `password`.
 * - `inside`: a part of such a value. It is a secret unless it reads as a message.
 * - `weak`: it is a secret if it looks like a credential, as under `key`.
 * - `auth`: as `weak`, and `user:password` is a credential too.
 * - `errors`: its fields are messages or labels for the fields of the same names.
 * - `cookie`, `set-cookie`: it holds cookies, each of which is judged by itself.
 * - `listed`, `excepted`: the user named it in the `redact` option.
 */
export type Secrecy =
  'strong' | 'inside' | 'weak' | 'auth' | 'errors' | 'cookie' | 'set-cookie' | 'listed' | 'excepted'

const oneOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')})`

/** Most names have none of these, and need no closer look. */
const HINT =
  /pass|pw|secret|token|key|auth|cred|[cx]srf|jwt|bearer|sig|otp|cv[vc]|pin|sid|sess|salt|cookie|err|issues|details|messages|card|code|mnemonic|seed|assertion|hash|labels|translations|placeholders/i

const PRIVATE_KEY = `${oneOf(`api access private priv secret app application master sign signing encryption
  encrypt decryption crypto cipher aes hmac jwt auth session cookie licen[sc]e client consumer account admin
  service role subscription shared ssh webhook functions`)} ?keys?`
/** Secret wherever they stand in a name, also run together as in `PGPASSWORD`. */
const ALWAYS = new RegExp(
  `passw(?:or)?ds?(?!less)|pass ?phrase|passcode|secret(?!ar|ion|ive)|authori[sz]ation|\\b${PRIVATE_KEY}\\b|apikey`,
)
/** Secret as a name's last word. Earlier in a name, as in `passRate`, they are a weak sign. */
const NOUN = `${oneOf(`\\w*token \\w*pwd pw credentials? creds \\w*csrf \\w*xsrf jwt bearer t?otp cvv cvc pin
  mnemonic \\w*sess(?:ion)?\\s?id card\\s?number code\\s?verifier client\\s?assertion seed\\s?phrase
  (?:access|refresh|auth|api|id)\\s?tokens (?:otp|recovery|backup|verification|reset|auth|mfa)\\s?codes?
  (?!(?:com|encom|by|sur|over|under|tres|ask|low|high)pass)\\w*pass`)}`
const FORM =
  oneOf(`hash hashed digest value string str raw plain text hex base b enc encrypted header
  confirm confirmation again new old v`)
const LAST_NOUN = new RegExp(`\\b${NOUN}(?: ${FORM})*$`)
const WEAK = new RegExp(`\\b(?:${NOUN}|\\w*tokens|keys?|signature|sig|sid|salt|session$|auth)\\b`)

/** A last word that makes the name about the secret, as in `passwordChangedAt` and `token_type`. */
const DESCRIBES = new RegExp(
  `\\b${oneOf(`at on date time timestamp in ms seconds minutes days ttl age exp iat expiry expires expired
  expiration lifetime timeout count length size limit rate usage used cost rounds attempts type kind name
  names label title description hint prefix id ids url uri endpoint path file dir sock host port domain
  region policy strength rules? regex pattern format method methods mode algorithm alg provider issuer iss
  audience aud sub scopes? roles? status state version field param payload claims user username email
  enabled disabled required valid invalid verified changed updated created supported sent errors? exception
  messages? reason placeholder redirect`)}$`,
)
/** A first word that makes it a flag or a count, as in `hasPassword`. */
const ASKS = /^(is|has|use|uses|allow|requires?|needs?|show|enable|with|max|min|num|total) /
const NOT_PRIVATE = new RegExp(
  `\\b(?:${oneOf(`cache sort order group partition primary foreign unique index row object storage s query
  idempotency translation message route routing lookup search filter site websocket`)}|(?:public|pub|publishable)\\b.*?) ?keys?$|\\b(?:page|next|continuation|sync) token$`,
)
/** A `pass` that is a ticket or a round of work, and the link for those who have no password. */
const NO_PASSWORD = new RegExp(
  `\\b${oneOf(`boarding season seasonal day week weekend weekly month monthly year yearly annual travel
  transit bus rail train metro ferry ski lift park parking museum festival event concert backstage press vip
  hall gym meal city battle fast free mountain render shader compiler lint forward backward`)} ?pass$|\\b(?:forgot|forgotten|lost)(?: your| my)? password$`,
)
const ERRORS = /(^| )(errors?|issues|details|messages|labels|translations|placeholders)$/
const SESSION_COOKIE = /sess|sid$|\b(auth|remember|login)\b/

/** `X-ApiKey` and `x_api_key` both become `x api key`. */
export function wordsOf(name: string): string {
  return name
    .slice(0, 200)
    .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase()
}

/** Digits only number a name, as in `password2`. */
const lettersOf = (name: string): string => wordsOf(name).replace(/ ?\d+/g, '')

export const describes = (name: string): boolean => DESCRIBES.test(lettersOf(name))

/** The built-in rules for a field, header, variable, parameter or column. */
export function secrecyOfName(name: string): Secrecy | undefined {
  if (!HINT.test(name)) return undefined
  const words = lettersOf(name)
  if (words === 'cookie' || words === 'cookies') return 'cookie'
  if (words === 'set cookie') return 'set-cookie'
  if (ERRORS.test(words)) return 'errors'
  if (NO_PASSWORD.test(words)) return 'weak'
  if (LAST_NOUN.test(words) && !NOT_PRIVATE.test(words)) return ASKS.test(words) ? 'weak' : 'strong'
  // Vault's `secret_id` is the secret itself.
  if (words.endsWith('secret id')) return 'weak'
  if (DESCRIBES.test(words)) return undefined
  if (ALWAYS.test(words)) return ASKS.test(words) ? 'weak' : 'strong'
  if (NOT_PRIVATE.test(words)) return undefined
  // In the environment, a key is nearly always some service's.
  if (/^[A-Z\d_]+_KEY$/.test(name)) return 'strong'
  if (/(^| )auth$/.test(words)) return 'auth'
  return WEAK.test(words) ? 'weak' : undefined
}

/** Any cookie may be a session's, so none is less than a weak sign. */
export function secrecyOfCookie(name: string): Secrecy {
  const words = lettersOf(name)
  const isSession = SESSION_COOKIE.test(words) && !DESCRIBES.test(words) && !ASKS.test(words)
  return isSession ? 'strong' : 'weak'
}
