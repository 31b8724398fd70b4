const MAX_TEXTS = 2000
export const MAX_HARMLESS_LENGTH = 500

/**
 * Short texts in which the rules found no secret. Headers, statements and file names are much the
 * same in every request, and looking one up is far cheaper than searching it again.
 */
export class HarmlessTexts {
  readonly #texts = new Set<string>()

  has(text: string): boolean {
    return this.#texts.has(text)
  }

  add(text: string): void {
    if (this.#texts.size >= MAX_TEXTS) this.#texts.clear()
    // A copy, since the text may be a slice that keeps a whole body alive.
    this.#texts.add(` ${text}`.slice(1))
  }
}
