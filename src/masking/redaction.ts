import { MASK, maskText } from './mask-text.ts'

/** Secret wherever they stand in a name, even run together as in `dbpassword`. */
const SECRET_PARTS = /passw(or)?d|passphrase|passcode|secret|authori[sz]ation|credential|csrf|xsrf/
/** Secret only as whole words, so that `author`, `keyboard` and `tokenizer` are not. */
const SECRET_WORDS =
  /(^| )(\w*tokens?|(api|access|private|app|master|sign|signing|encryption|license)?keys?|pwd|pw|pass|jwt|bearer|signature|sig|otp|cvv|cvc|sid|session ?id)\d*( |$)|(^| )auth$/
const SECRET_COOKIES = /sess|auth|remember|login/i
const LONG_COOKIE = 20
const MAX_REMEMBERED_NAMES = 5000

/** Decides which names are secret, and masks what stands under them in text. */
export class Redaction {
  /** The latest secrets that stood in a path, as they are spelled there. */
  readonly pathSecrets = new Set<string>()
  readonly #extra: readonly (string | RegExp)[]
  readonly #cache = new Map<string, boolean>()

  constructor(extra: readonly (string | RegExp)[] = []) {
    this.#extra = extra.map((name) => (typeof name === 'string' ? ` ${wordsOf(name)} ` : name))
  }

  isSecret(name: string): boolean {
    let isSecret = this.#cache.get(name)
    if (isSecret === undefined) {
      const words = wordsOf(name.slice(0, 200))
      isSecret =
        SECRET_PARTS.test(words) ||
        SECRET_WORDS.test(words) ||
        this.#extra.some((extra) =>
          typeof extra === 'string' ? ` ${words} `.includes(extra) : name.search(extra) >= 0,
        )
      if (this.#cache.size >= MAX_REMEMBERED_NAMES) this.#cache.clear()
      if (name.length <= 200) this.#cache.set(name, isSecret)
    }
    return isSecret
  }

  /** Masks URL credentials, and secret values in query strings and in JSON, whole or cut off. */
  maskText(text: string, onSecret?: (secret: string) => void): string {
    return maskText(text, this, onSecret)
  }

  /** Masks a `Cookie` header, or the first pair of a `Set-Cookie` header. */
  maskCookies(header: string, firstOnly: boolean, onSecret?: (secret: string) => void): string {
    const pairs = header.split(';').map((pair, index) => {
      if (firstOnly && index > 0) return pair
      const split = pair.indexOf('=') + 1
      const name = pair.slice(0, Math.max(split - 1, 0)).trim()
      const value = pair.slice(split).trim()
      const secret = value.length >= LONG_COOKIE || SECRET_COOKIES.test(name) || this.isSecret(name)
      if (!secret || value === '') return pair
      onSecret?.(value.replace(/^"|"$/g, ''))
      return pair.slice(0, split) + MASK
    })
    return pairs.join(';')
  }
}

/** `X-ApiKey` and `x_api_key` both become `x api key`. */
function wordsOf(name: string): string {
  return name
    .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase()
}
