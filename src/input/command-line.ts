import * as util from 'node:util'

export interface Word {
  kind: 'word'
  text: string
  /** It came after `--`, so it is no flag's value. */
  isVerbatim: boolean
}

export interface Flag {
  kind: 'flag'
  /** As it was typed, without its value: `--role` or `-f`. */
  text: string
  name: string
  /** What followed `=`. Only the command knows whether the next word is a value. */
  value: string | undefined
}

export type Token = Word | Flag

const NEGATIVE_NUMBER = /^-\.?\d/
/** Word processors turn `--` into a dash. */
const HELP = /^([-–—]{1,2}help(=.*)?|-[a-z]{0,3}h[a-z]{0,3}|-\?)$/s

/** Whether help is asked for anywhere before `--`. */
export function asksForHelp(argv: readonly string[]): boolean {
  return splitAtTerminator(argv)[0].some((argument) => HELP.test(argument))
}

/** Tells flags from words. A negative number is a word, and so is all that follows `--`. */
export function tokenize(argv: readonly string[]): Token[] {
  const [before, after] = splitAtTerminator(argv)
  return [
    ...before.map(toToken),
    ...after.map((text): Word => ({ kind: 'word', text, isVerbatim: true })),
  ]
}

/** The word after a flag, if it could be that flag's value. */
export function valueAfter(tokens: readonly Token[], at: number): string | undefined {
  const next = tokens[at + 1]
  return next?.kind === 'word' && !next.isVerbatim ? next.text : undefined
}

function splitAtTerminator(argv: readonly string[]): [string[], string[]] {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length
  return [argv.slice(0, end), argv.slice(end + 1)]
}

function toToken(text: string): Token {
  // One at a time: parseArgs expands `-dry-run` into letters, and would take its dash for `--`.
  const [token] = util.parseArgs({ args: [text], strict: false, tokens: true }).tokens
  if (token?.kind !== 'option' || NEGATIVE_NUMBER.test(text)) {
    return { kind: 'word', text, isVerbatim: false }
  }
  if (text.startsWith('--')) {
    return { kind: 'flag', text: token.rawName, name: token.name, value: token.value }
  }
  const [short = '', ...value] = text.split('=')
  return {
    kind: 'flag',
    text: short,
    name: short.slice(1),
    value: value.length > 0 ? value.join('=') : undefined,
  }
}
