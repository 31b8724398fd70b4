import type { Token } from './tokens.ts'

export function nameOf(token: Token | undefined): string | undefined {
  if (token?.kind === 'name') return token.text.slice(1, -1)
  return token?.kind === 'word' ? token.text : undefined
}

/** Follows a statement token by token, to tell which table a column belongs to. */
export class Tables {
  readonly #code: Token[]
  readonly #byAlias = new Map<string | undefined, string>()
  /** For the statement and each open bracket, the table of a column that names none. */
  readonly #open: (string | undefined)[] = [undefined]

  constructor(code: Token[]) {
    this.#code = code
  }

  get current(): string | undefined {
    return this.#open.at(-1)
  }

  /** `word` is the text of the token at `at`, in lower case. */
  read(word: string, at: number): void {
    if (word === '(') this.#open.push(this.current)
    else if (word === ')' && this.#open.length > 1) this.#open.pop()
    if (!/^(?:from|into|update|join)$/.test(word)) return
    const code = this.#code
    let last = at + 1
    while (code[last + 1]?.text === '.') last += 2
    const table = nameOf(code[last])
    // An upsert's `DO UPDATE SET` goes on with the same table.
    if (!table || /^set$/i.test(table)) return
    const alias = code[last + (/^as$/i.test(code[last + 1]?.text ?? '') ? 2 : 1)]
    this.#byAlias.set(nameOf(alias), table)
    if (word !== 'join') this.#open[this.#open.length - 1] = table
  }

  /** The table of the column that is named at `at`. */
  of(at: number): string | undefined {
    const qualifier = this.#code[at - 1]?.text === '.' && nameOf(this.#code[at - 2])
    return qualifier ? (this.#byAlias.get(qualifier) ?? qualifier) : this.current
  }
}
