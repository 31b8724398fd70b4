import { anything, warnOfEach } from '../../broker/option-rules.ts'
import { type Token, tokenize } from '../../input/command-line.ts'
import { shape } from '../../options/rules.ts'
import { activeEntries, activeFields } from '../config/entries.ts'
import { CommandSyntax, type Reading } from './command-syntax.ts'
import { matchOf, type RouteMatch } from './match.ts'

/**
 * Its key is its syntax: words, `<required>`, `[optional]`, flags such as `[--force]` and
 * `[--role=<role>]`, and `...` for any further arguments.
 */
export interface CommandConfig {
  controller?: string
  /** Default `index`. */
  action?: string
  /** Shown in the list of commands. */
  description?: string
}

interface Command {
  key: string
  syntax: CommandSyntax
  config: CommandConfig
}

interface Fit extends Command, Reading {
  /** An earlier command that the line is meant for, though its flags do not fit that one. */
  meant: Command | undefined
}

const knownKeys = shape({ controller: anything, action: anything, description: anything })

/** The routes of the command line. */
export class Commands {
  readonly #commands: Command[]

  constructor(commands: Record<string, CommandConfig | false> | undefined) {
    this.#commands = activeEntries(commands).map(([key, config]) => {
      if (!config.controller) throw new TypeError(`The command "${key}" needs a "controller".`)
      warnOfEach(`The command "${key}"`, knownKeys(activeFields({ ...config }), ''))
      return { key, syntax: new CommandSyntax(key), config }
    })
    this.#warnOfShadowed()
  }

  /** The first command that fits wins, so a general one can hide a later, more exact one. */
  #warnOfShadowed(): void {
    for (const [at, later] of this.#commands.entries()) {
      for (const { key, syntax } of this.#commands.slice(0, at)) {
        const line = syntax.shadows(later.syntax)
        if (line === undefined) continue
        console.warn(
          `The command "${later.key}" is hidden: "${line}" runs "${key}", which comes first. Declare "${later.key}" before it.`,
        )
        break
      }
    }
  }

  /** `undefined` if no command fits, or if the line can be taken in two ways. */
  match(argv: readonly string[], warn: (message: string) => void): RouteMatch | undefined {
    const [only, ...others] = this.#fitting(tokenize(argv))
    if (!only || others.length > 0 || only.meant) return undefined
    if (only.repeated) warn(`The flag ${only.repeated} is given twice. Its last value is used.`)
    const { controller = '', action = 'index' } = only.config
    // Kept apart from the parameters, so that `--action=x` is a flag like any other.
    return { ...matchOf(only.key, { controller, action }), params: Object.fromEntries(only.params) }
  }

  /** Says why a line has no match, and how it is written. */
  explain(argv: readonly string[]): string {
    const tokens = tokenize(argv)
    return `${this.#problem(tokens)}\n\n${this.usage(argv)}`
  }

  /** The commands that start most like the line, or else all. */
  usage(argv: readonly string[]): string {
    if (this.#commands.length === 0) return 'There are no commands. Add them under "commands".'
    const commands = this.#closest(tokenize(argv)).commands
    const width = Math.max(...commands.map(({ key }) => key.length))
    const lines = commands.map(({ key, config: { description = '' } }) =>
      `  ${key.padEnd(width)}  ${description}`.trimEnd(),
    )
    return ['Commands:', ...lines].join('\n')
  }

  /** For each way to tell values from words, the first command that fits. */
  #fitting(tokens: Token[]): Fit[] {
    const found = new Map<string, Fit>()
    for (const [at, command] of this.#commands.entries()) {
      for (const reading of command.syntax.read(tokens)) {
        const way = reading.taken.join()
        if (reading.problem || found.has(way)) continue
        const meant = this.#commands
          .slice(0, at)
          .find(({ syntax }) => syntax.claims(tokens, reading, command.syntax))
        found.set(way, { ...command, ...reading, meant })
      }
    }
    return [...found.values()]
  }

  #problem(tokens: Token[]): string {
    const fits = this.#fitting(tokens)
    const mistake = fits.find(({ meant }) => meant)?.meant?.syntax.read(tokens)[0]?.problem
    if (mistake) return mistake
    const [first, second] = fits
    if (first && second) {
      const at = tokens.findIndex((_, at) => first.taken.includes(at) !== second.taken.includes(at))
      const flag = tokens[at - 1]?.text
      return `The word after ${flag} may be its value, or an argument. Write ${flag}=<value>, or put ${flag} last.`
    }
    const { commands, shared } = this.#closest(tokens)
    const meant = commands.find(({ syntax }) => shared > 0 && syntax.name.length === shared)
    return meant?.syntax.read(tokens)[0]?.problem ?? 'Unknown command.'
  }

  #closest(tokens: Token[]): { commands: Command[]; shared: number } {
    const words = tokens.flatMap(({ kind, text }) => (kind === 'word' ? text : []))
    const counts = this.#commands.map(({ syntax: { name } }) => {
      const differing = name.findIndex((word, at) => word !== words[at])
      return differing < 0 ? name.length : differing
    })
    const shared = Math.max(0, ...counts)
    return { commands: this.#commands.filter((_, at) => counts[at] === shared), shared }
  }
}
