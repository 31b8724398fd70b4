/** What stands in a profile where a secret was. */
export const MASK = '[masked]'

/** Secret wherever they stand in a name, even run together as in `dbpassword`. */
const SECRET_PARTS = /passw(or)?d|passphrase|passcode|secret|authori[sz]ation|credential|csrf|xsrf/
/** Secret only as whole words, so that `author`, `keyboard` and `tokenizer` are not. */
const SECRET_WORDS =
  /(^| )(\w*tokens?|(api|access|private|app|master|sign|signing|encryption|license)?keys?|pwd|pw|pass|jwt|bearer|signature|sig|otp|cvv|cvc|sid|session ?id)\d*( |$)|(^| )auth$/
const SECRET_COOKIES = /sess|auth|remember|login/i
const LONG_COOKIE = 20
const MAX_REMEMBERED_NAMES = 5000

const MAY_HOLD_SECRET = /[=@]|"\s*:/
/** People leave `/`, `#` and `@` unescaped in passwords, so only a port ends the search. */
const URL_CREDENTIALS = /(:\/\/)([^\s/?#:@"<>[]*)(:(?!\d{1,5}[/?#,;'])[^\s"<>]{0,500})?@/g
const QUERY_NAME = /(?:^|[?&;#])([\w.%[\]+-]{1,200})=/g
const QUERY_VALUE = /[^&\s"<>#]*/y
const SPACED_PASSWORD = /(\s(?:password|pwd)=)[^\s?$:@'"][^\s;]*/gi
const JSON_NAME = /"((?:[^"\\\n]|\\.){1,200})"\s*:\s*/g
const JSON_TOKEN = /"[^"\\]*(?:\\[\s\S]?[^"\\]*)*(?:"|$)|[[\]{}]|-?\d[\d.eE+-]*|[\s\S]/y

/** Decides which names are secret, and masks what stands under them in text. */
export class Redaction {
  readonly #extra: readonly (string | RegExp)[]
  readonly #verdicts = new Map<string, boolean>()

  constructor(extra: readonly (string | RegExp)[] = []) {
    this.#extra = extra.map((name) => (typeof name === 'string' ? ` ${wordsOf(name)} ` : name))
  }

  isSecret(name: string): boolean {
    let verdict = this.#verdicts.get(name)
    if (verdict === undefined) {
      const words = wordsOf(name.slice(0, 200))
      verdict =
        SECRET_PARTS.test(words) ||
        SECRET_WORDS.test(words) ||
        this.#extra.some((extra) =>
          typeof extra === 'string' ? ` ${words} `.includes(extra) : name.search(extra) >= 0,
        )
      if (this.#verdicts.size >= MAX_REMEMBERED_NAMES) this.#verdicts.clear()
      if (name.length <= 200) this.#verdicts.set(name, verdict)
    }
    return verdict
  }

  /** Masks URL credentials, and secret values in query strings and in JSON, whole or cut off. */
  maskText(text: string, onSecret?: (secret: string) => void): string {
    if (!MAY_HOLD_SECRET.test(text)) return text
    let masked = text
    if (text.includes('@')) {
      masked = masked.replace(URL_CREDENTIALS, (_, slashes, user: string, password?: string) => {
        onSecret?.(password?.slice(1) ?? user)
        return `${slashes}${password ? `${user}:` : ''}${MASK}@`
      })
    }
    if (text.includes('=')) {
      masked = this.#maskPairs(masked, QUERY_NAME, decodeComponent, (source, start) => {
        QUERY_VALUE.lastIndex = start
        const value = trimPunctuation(QUERY_VALUE.exec(source)?.[0] ?? '')
        onSecret?.(value)
        return [value.length, MASK]
      }).replace(SPACED_PASSWORD, `$1${MASK}`)
    }
    if (text.includes('"')) {
      masked = this.#maskPairs(masked, JSON_NAME, decodeJsonText, (source, start) => [
        jsonValueLength(source, start, onSecret),
        `"${MASK}"`,
      ])
    }
    return masked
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

  #maskPairs(
    text: string,
    names: RegExp,
    decode: (name: string) => string,
    measure: (text: string, start: number) => [length: number, mask: string],
  ): string {
    let masked = ''
    let copied = 0
    names.lastIndex = 0
    for (let found = names.exec(text); found; found = names.exec(text)) {
      if (!this.isSecret(decode(found[1] ?? ''))) continue
      const start = names.lastIndex
      const [length, mask] = measure(text, start)
      if (length === 0) continue
      masked += text.slice(copied, start) + mask
      copied = names.lastIndex = start + length
    }
    return copied === 0 ? text : masked + text.slice(copied)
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

/** Leaves the quote or bracket that closes a URL in a sentence or a statement. */
function trimPunctuation(value: string): string {
  let end = value.length
  while (end > 0 && "'),;\\".includes(value.charAt(end - 1))) end--
  return value.slice(0, end)
}

/** The length of the JSON value at `start`; 0 for one that hides nothing, such as `null`. */
function jsonValueLength(text: string, start: number, onSecret?: (secret: string) => void): number {
  if (!/["[{\d-]/.test(text.charAt(start)) || text.startsWith('""', start)) return 0
  let depth = 0
  let end = start
  do {
    JSON_TOKEN.lastIndex = end
    const token = JSON_TOKEN.exec(text)?.[0]
    if (token === undefined) break
    end += token.length
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') depth--
    else if (token.length > 1 && (depth === 0 || text[end] !== ':')) {
      onSecret?.(decodeJsonText(token.replace(/^"|"$/g, '')))
    }
  } while (depth > 0)
  return end - start
}

/** Decodes a part of a query string. A bad percent-escape is left as it is. */
export function decodeComponent(text: string): string {
  const spaced = text.replaceAll('+', ' ')
  try {
    return decodeURIComponent(spaced)
  } catch {
    return spaced
  }
}

function decodeJsonText(text: string): string {
  try {
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text
  } catch {
    return text
  }
}
