const GRAM = 4
const BUCKETS = 4096

function bucketAt(text: string, at: number): number {
  const first = (text.charCodeAt(at) << 9) ^ (text.charCodeAt(at + 1) << 6)
  return (first ^ (text.charCodeAt(at + 2) << 3) ^ text.charCodeAt(at + 3)) % BUCKETS
}

/**
 * Tells whether a text holds any of many others, without reading all of it. It looks at four
 * characters every so often, closely enough that one look must fall within the shortest of them.
 */
export class TextSearch {
  readonly #stride: number
  /** By four of their characters: the texts, and where those characters stand in each. */
  readonly #buckets: ({ sought: string; at: number }[] | undefined)[] = Array.from({
    length: BUCKETS,
  })

  /** None may be shorter than four characters. */
  constructor(texts: string[]) {
    this.#stride = texts.reduce((least, { length }) => Math.min(least, length), 32) - GRAM + 1
    for (const sought of texts) {
      for (let at = 0; at < this.#stride; at++) {
        const bucket = bucketAt(sought, at)
        this.#buckets[bucket] ??= []
        this.#buckets[bucket].push({ sought, at })
      }
    }
  }

  isAnyIn(text: string): boolean {
    for (let look = this.#stride - 1; look + GRAM <= text.length; look += this.#stride) {
      const candidates = this.#buckets[bucketAt(text, look)]
      if (!candidates) continue
      for (const { sought, at } of candidates) if (text.startsWith(sought, look - at)) return true
    }
    return false
  }
}
