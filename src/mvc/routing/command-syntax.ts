import { type Flag, type Token, tokenize, valueAfter } from '../../input/command-line.ts'
import { yesOrNo } from '../../input/yes-or-no.ts'
import { didYouMean } from '../../options/rules.ts'

/** `[--force]`, `[-f|--force]`, `[--role=<role>]` or `[--role <role>]`. */
const DECLARED_FLAG = /\[(?:(-\w) ?\| ?)?--([^\s=\]]+)([= ][^\]]+)?\]/g
const ARGUMENT = /^(<.+>|\[.+\])$/

/** One way to take a command line. There are two wherever a word may be a flag's value. */
export interface Reading {
  words: string[]
  params: Map<string, string>
  /** The positions of the words that were taken as values of flags. */
  taken: number[]
  /** A flag that is not declared, and of whose values only the last is kept. */
  repeated?: string | undefined
  /** Why it does not fit the syntax. */
  problem?: string | undefined
}

/** A command's syntax, such as `user create <name> [role] [--force]`. */
export class CommandSyntax {
  /** The fixed words that it starts with. */
  readonly name: string[]
  readonly #parts: string[]
  readonly #takesMore: boolean
  readonly #flags = new Map<string, { name: string; hasValue: boolean }>()

  constructor(syntax: string) {
    for (const [, short, name = '', value] of syntax.matchAll(DECLARED_FLAG)) {
      const flag = { name, hasValue: value !== undefined }
      this.#flags.set(`--${name}`, flag)
      if (short) this.#flags.set(short, flag)
    }
    const parts = syntax.replace(DECLARED_FLAG, '').split(/\s+/).filter(Boolean)
    this.#takesMore = parts.includes('...')
    this.#parts = this.#takesMore ? parts.slice(0, parts.indexOf('...')) : parts
    const first = this.#parts.findIndex((part) => ARGUMENT.test(part))
    this.name = first < 0 ? this.#parts : this.#parts.slice(0, first)
  }

  /** Every reading, whether it fits or not. Those in which flags have values come first. */
  read(tokens: readonly Token[]): Reading[] {
    let readings: Reading[] = [{ words: [], params: new Map(), taken: [] }]
    for (const [at, token] of tokens.entries()) {
      readings = readings.flatMap((reading) => {
        if (reading.problem || reading.taken.at(-1) === at) return reading
        if (token.kind === 'flag' && !this.#parts.includes(token.text)) {
          return this.#addFlag(reading, token, valueAfter(tokens, at), at)
        }
        if (reading.words.length < this.#parts.length) reading.words.push(token.text)
        else if (!this.#takesMore) reading.problem = 'There are too many arguments.'
        return reading
      })
    }
    for (const reading of readings) {
      reading.problem ??= this.#fillArguments(reading)
      // A switch that is off is absent, since the text 'false' would be truthy.
      for (const { name, hasValue } of this.#flags.values()) {
        if (!hasValue && reading.params.get(name) === 'false') reading.params.delete(name)
      }
    }
    return readings
  }

  /**
   * Whether a line that only the `later` syntax fits is meant for this one, with a mistake in its
   * flags. It is if its words fit, unless the later syntax is a variant that declares those flags.
   */
  claims(tokens: readonly Token[], { taken }: Reading, later: CommandSyntax): boolean {
    if (later.#takesMore && this.#flags.size === 0) return false
    const isOwn = ({ kind, text }: Token): boolean => kind === 'word' || this.#parts.includes(text)
    const isVariant =
      later.#fixedCount >= this.#fixedCount &&
      tokens.every(
        (token) =>
          isOwn(token) || later.#flags.has(token.text) || later.#parts.includes(token.text),
      )
    return (
      !isVariant && this.#fits(tokens.filter((token, at) => isOwn(token) && !taken.includes(at)))
    )
  }

  /** A line that is written for the `later` syntax but fits this one, if there is such a line. */
  shadows(later: CommandSyntax): string | undefined {
    const parts = later.#parts
    const least = parts.findLastIndex((part) => !part.startsWith('[')) + 1
    const lines = Array.from({ length: parts.length - least + 1 }, (_, more) =>
      parts.slice(0, least + more),
    )
    const lost = lines.filter((line) => this.#fits(tokenize(line)))
    // `list` before `list [filter]` or `list ...` leaves the later one lines of its own.
    const hasOwnLines = lost.length < lines.length || later.#takesMore || later.#flags.size > 0
    return later.#fixedCount > this.#fixedCount || !hasOwnLines ? lost[0]?.join(' ') : undefined
  }

  get #fixedCount(): number {
    return this.#parts.filter((part) => !ARGUMENT.test(part)).length
  }

  #fits(tokens: readonly Token[]): boolean {
    return this.read(tokens).some(({ problem }) => !problem)
  }

  #addFlag(reading: Reading, flag: Flag, next: string | undefined, at: number): Reading[] {
    const declared = this.#flags.get(flag.text)
    const name = declared?.name ?? flag.name
    const isLeftToAction = this.#takesMore && reading.words.length === this.#parts.length
    const withValue = (value: string, taken: number[] = []): Reading => {
      const replaces = (reading.params.get(name) ?? value) !== value
      return {
        words: [...reading.words],
        params: new Map(reading.params).set(name, value),
        taken: [...reading.taken, ...taken],
        repeated: replaces && !isLeftToAction ? flag.text : reading.repeated,
        problem: replaces && declared ? `The flag ${flag.text} is given twice.` : undefined,
      }
    }
    const isArgument = this.#parts.includes(`<${name}>`) || this.#parts.includes(`[${name}]`)
    const isShort = !flag.text.startsWith('--')
    if (!declared && isShort && isLeftToAction) return [reading]
    if (!declared && (isShort || (this.#flags.size > 0 && !isArgument && !isLeftToAction))) {
      const hint =
        didYouMean(flag.text, this.#flags.keys()) || ' If it is an argument, put "--" before it.'
      return [{ ...reading, problem: `There is no flag ${flag.text}.${hint}` }]
    }
    if (flag.value !== undefined && declared && !declared.hasValue) {
      const isOn = yesOrNo(flag.value)
      if (isOn !== undefined) return [withValue(`${isOn}`)]
      return [{ ...reading, problem: `The flag ${flag.text} takes no value but true or false.` }]
    }
    if (flag.value !== undefined) return [withValue(flag.value)]
    if (declared?.hasValue && next === undefined) {
      return [{ ...reading, problem: `The flag ${flag.text} needs a value.` }]
    }
    if (next === undefined) return [withValue('true')]
    const [valued, bare] = [withValue(next, [at + 1]), withValue('true')]
    if (declared) return [declared.hasValue ? valued : bare]
    if (isArgument) return [valued]
    return isLeftToAction ? [bare] : [valued, bare]
  }

  /** Adds the arguments to the parameters, or returns what is wrong with them. */
  #fillArguments({ words, params }: Reading): string | undefined {
    for (const [index, part] of this.#parts.entries()) {
      const word = words[index]
      const name = part.slice(1, -1)
      if (!ARGUMENT.test(part)) {
        if (part !== word) return `Expected "${part}".`
      } else if (word !== undefined) {
        if (params.has(name)) return `The argument ${part} is given twice.`
        params.set(name, word)
      } else if (part[0] === '<' && !params.has(name)) return `The argument ${part} is missing.`
    }
    return undefined
  }
}
