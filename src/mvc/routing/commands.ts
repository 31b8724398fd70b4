import { anything, warnOfEach } from '../../broker/option-rules.ts'
import { shape } from '../../options/rules.ts'
import { activeEntries, activeFields } from '../config/entries.ts'
import { matchOf, type RouteMatch } from './match.ts'

/** Its key is its syntax: words, `<required>`, `[optional]`, and `...` for any further arguments. */
export interface CommandConfig {
  controller?: string
  /** Default `index`. */
  action?: string
  /** Shown in the list of commands. */
  description?: string
}

const knownKeys = shape({ controller: anything, action: anything, description: anything })

/** `--name=value` and `--name`, which gives `'true'`. After `--` all is taken as it is. */
function split(argv: readonly string[]): { words: string[]; flags: Map<string, string> } {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length
  const words: string[] = []
  const flags = new Map<string, string>()
  for (const argument of argv.slice(0, end)) {
    const [, name, value = 'true'] = /^--([^=]+)(?:=(.*))?$/s.exec(argument) ?? []
    if (name) flags.set(name, value)
    else words.push(argument)
  }
  return { words: [...words, ...argv.slice(end + 1)], flags }
}

function argumentsOf(syntax: string, words: string[]): Record<string, string> | undefined {
  const tokens = syntax.trim().split(/\s+/)
  const found: Record<string, string> = {}
  for (const [index, token] of tokens.entries()) {
    if (token === '...') return found
    const word = words[index]
    const isArgument = /^(<.+>|\[.+\])$/.test(token)
    if (isArgument && word !== undefined) found[token.slice(1, -1)] = word
    else if (token !== word && token[0] !== '[') return undefined
  }
  return words.length > tokens.length ? undefined : found
}

/** The routes of the command line. */
export class Commands {
  readonly #commands: [syntax: string, config: CommandConfig][]

  constructor(config: Record<string, CommandConfig | false> | undefined) {
    this.#commands = activeEntries(config)
    for (const [syntax, command] of this.#commands) {
      if (!command.controller) throw new TypeError(`The command "${syntax}" needs a "controller".`)
      warnOfEach(`The command "${syntax}"`, knownKeys(activeFields({ ...command }), ''))
    }
  }

  match(argv: readonly string[]): RouteMatch | undefined {
    const { words, flags } = split(argv)
    for (const [syntax, { controller = '', action = 'index' }] of this.#commands) {
      const found = argumentsOf(syntax, words)
      if (!found) continue
      const params = { ...Object.fromEntries(flags), ...found }
      // Kept apart from the parameters, so that `--action=x` is a flag like any other.
      return { ...matchOf(syntax, { controller, action }), params }
    }
    return undefined
  }

  usage(): string {
    if (this.#commands.length === 0) return 'There are no commands. Add them under "commands".'
    const width = Math.max(...this.#commands.map(([syntax]) => syntax.length))
    const lines = this.#commands.map(([syntax, { description = '' }]) =>
      `  ${syntax.padEnd(width)}  ${description}`.trimEnd(),
    )
    return ['Commands:', ...lines].join('\n')
  }
}
