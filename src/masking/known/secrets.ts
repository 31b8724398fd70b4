import { MASK } from '../mask.ts'
import { isSql } from '../text/sql.ts'
import { spellingsOf } from './spellings.ts'
import { TextSearch } from './text-search.ts'
import { isWord, maskWord } from './words.ts'

const MIN_LENGTH = 8
const MAX_SECRETS = 1000
/** The shortest start of a secret that is masked where a limit cut the rest off. */
const MIN_CUT_LENGTH = 4

interface Spelling {
  text: string
  /** `undefined` for a word, which is masked only where it stands as a value. */
  replacement: string | undefined
}

export interface MaskOptions {
  /** The text may end in the middle of a secret. */
  isCut?: boolean | undefined
  /** The text names something, as a route does, so a secret that is a word is left in it. */
  isName?: boolean | undefined
}

/** Secret values, which are masked wherever they turn up. */
export class Secrets {
  readonly #values = new Set<string>()
  /** Longest first, so that a secret which contains another is masked whole. */
  readonly #spellings: Spelling[] = []
  #isSorted = true
  readonly #isLongLived: boolean
  #search: TextSearch | undefined

  /** A set that outlives a request is searched for with an index, which is slow to make. */
  constructor({ isLongLived = false } = {}) {
    this.#isLongLived = isLongLived
  }

  get values(): ReadonlySet<string> {
    return this.#values
  }

  /** With `everywhere`, even a word is masked inside names and other words. */
  add(secret: string, everywhere = false): void {
    if (secret.length < MIN_LENGTH || secret === MASK) return
    const isNew = this.#admit(secret)
    if (!isNew && !(everywhere && isWord(secret) && this.#admit(`\0${secret}`))) return
    for (const text of spellingsOf(secret)) {
      if (text.length < MIN_LENGTH) continue
      this.#spellings.push({ text, replacement: !everywhere && isWord(text) ? undefined : MASK })
    }
  }

  /** A string of SQL, with its quotes. They set it apart, so it may be of any length. */
  addLiteral(text: string): void {
    if (this.#admit(text)) this.#spellings.push({ text, replacement: `'${MASK}'` })
  }

  /** Whether the text holds one of them whole. */
  mayBeIn(text: string): boolean {
    if (this.#spellings.length === 0) return false
    if (!this.#isLongLived) return this.#spellings.some((it) => text.includes(it.text))
    this.#search ??= new TextSearch(this.#spellings.map((it) => it.text))
    return this.#search.isAnyIn(text)
  }

  maskText(text: string, { isCut, isName }: MaskOptions = {}): string {
    if (!this.mayBeIn(text)) return isCut ? this.#maskTail(text) : text
    if (!this.#isSorted) this.#spellings.sort((a, b) => b.text.length - a.text.length)
    this.#isSorted = true
    let masked = text
    for (const { text: secret, replacement } of this.#spellings) {
      if (!masked.includes(secret)) continue
      if (replacement) masked = masked.split(secret).join(replacement)
      else if (!isName || isSql(masked)) masked = maskWord(masked, secret)
    }
    return isCut ? this.#maskTail(masked) : masked
  }

  #admit(secret: string): boolean {
    if (this.#values.has(secret) || this.#values.size >= MAX_SECRETS) return false
    this.#values.add(secret)
    this.#isSorted = false
    this.#search = undefined
    return true
  }

  #maskTail(text: string): string {
    let from = text.length
    for (const { text: secret } of this.#spellings) {
      const opening = secret.slice(0, MIN_CUT_LENGTH)
      let at = text.indexOf(opening, Math.max(text.length - secret.length, 0))
      while (at >= 0 && !secret.startsWith(text.slice(at))) at = text.indexOf(opening, at + 1)
      if (at >= 0) from = Math.min(from, at)
    }
    return from < text.length ? text.slice(0, from) + MASK : text
  }
}
