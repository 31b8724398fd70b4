import { CUT_MARK } from '../snapshot/snapshot.ts'
import type { Json } from '../snapshot/types.ts'
import { decodeComponent, MASK } from './mask-text.ts'

const MIN_LENGTH = 8
const MAX_SECRETS = 1000
/** The shortest start of a secret that is masked where a limit cut the rest off. */
const MIN_CUT_LENGTH = 4
const HTML_ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

/** The secret values of one request, masked wherever they turn up again in its profile. */
export class Secrets {
  readonly #seen = new Set<string>()
  /** Longest first, so that a secret which contains another is masked whole. */
  #spellings: string[] = []
  #sorted = true

  readonly add = (secret: string): void => {
    if (secret.length < MIN_LENGTH || secret === MASK) return
    if (this.#seen.has(secret) || this.#seen.size >= MAX_SECRETS) return
    this.#seen.add(secret)
    this.#spellings.push(...spellingsOf(secret))
    this.#sorted = false
  }

  /** `isCut` says that the text may end in the middle of a secret. */
  maskText(text: string, isCut = false): string {
    if (this.#spellings.length === 0 || text.length < MIN_CUT_LENGTH) return text
    if (!this.#sorted) {
      this.#spellings.sort((a, b) => b.length - a.length)
      this.#sorted = true
    }
    const cutAt = text.endsWith(' characters]') ? text.lastIndexOf(CUT_MARK) : -1
    if (cutAt >= 0) return this.maskText(text.slice(0, cutAt), true) + text.slice(cutAt)
    let masked = text
    for (const spelling of this.#spellings) {
      if (masked.includes(spelling)) masked = masked.split(spelling).join(MASK)
    }
    return isCut ? this.#maskTail(masked) : masked
  }

  /** Returns the same object if it holds no secret: parts of a snapshot are shared. */
  mask<T extends Json>(value: T): T {
    return this.#spellings.length === 0 ? value : (this.#mask(value) as T)
  }

  #mask(value: Json): Json {
    if (typeof value === 'string') return this.maskText(value)
    if (typeof value === 'number') return value >= 1e7 && this.#seen.has(`${value}`) ? MASK : value
    if (value === null || typeof value !== 'object') return value
    if (Array.isArray(value)) {
      const items = value.map((item) => this.#mask(item))
      return items.some((item, index) => item !== value[index]) ? items : value
    }
    let changed = false
    const entries = Object.entries(value).map(([key, item]) => {
      // A password such as "operation" must not rename a collector's own fields.
      const maskedKey = /^[a-z]{0,15}$/i.test(key) ? key : this.maskText(key)
      const masked = key === '$type' ? item : this.#mask(item)
      changed ||= masked !== item || maskedKey !== key
      return [maskedKey, masked]
    })
    return changed ? Object.fromEntries(entries) : value
  }

  #maskTail(text: string): string {
    let from = text.length
    for (const spelling of this.#spellings) {
      const opening = spelling.slice(0, MIN_CUT_LENGTH)
      let at = text.indexOf(opening, Math.max(text.length - spelling.length, 0))
      while (at >= 0 && !spelling.startsWith(text.slice(at))) at = text.indexOf(opening, at + 1)
      if (at >= 0) from = Math.min(from, at)
    }
    return from < text.length ? text.slice(0, from) + MASK : text
  }
}

/** The forms that a value takes on its way through URLs, JSON, SQL, HTML and binary columns. */
function spellingsOf(secret: string): string[] {
  const plainForms = [secret, secret.trim(), decodeComponent(secret)]
  plainForms.push(decodeComponent(secret.replaceAll('+', '%2B')))
  const spellings = new Set<string>()
  for (const plain of new Set(plainForms)) {
    if (plain.length < MIN_LENGTH) continue
    spellings.add(plain).add(Buffer.from(plain).toString('hex'))
    if (/^[\w.-]*$/.test(plain)) continue
    const formEncoded = new URLSearchParams({ v: plain }).toString().slice(2)
    spellings
      .add(formEncoded)
      .add(encodeURIComponent(decodeComponent(formEncoded)))
      .add(JSON.stringify(plain).slice(1, -1))
      .add(plain.replaceAll("'", "''"))
      .add(plain.replace(/['\\]/g, '$&$&'))
      .add(plain.replace(/['"\\]/g, '\\$&'))
      .add(plain.replace(/[&<>"']/g, (character) => HTML_ESCAPES[character] ?? character))
  }
  return [...spellings]
}
