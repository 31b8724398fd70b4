import { type Token, valueAfter } from '../input/command-line.ts'
import { type Entry, mergeFields, nestFields } from '../input/fields.ts'
import { parseJson } from '../input/json.ts'
import { didYouMean, isObject } from '../options/rules.ts'
import { bindArguments, type Input } from './calls/arguments.ts'
import { checkKeys } from './console-keys.ts'
import { unreadable } from './errors.ts'
import { type Operation, paramNames } from './registry/operations.ts'

const LOOKS_LIKE_JSON = /^\s*'?[{[]/
const JSON_SCALAR = /^\s*(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|".*")\s*$/s

/** Reads what follows `exec <service> <operation>`, and throws if the operation cannot take it. */
export function readArguments(
  tokens: readonly Token[],
  operation: Operation,
  warn: (message: string) => void,
): Input {
  const words: unknown[] = []
  const flags: Entry[] = []
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token
    if (token.kind === 'word') {
      words.push(
        token.isVerbatim ? token.text : toValue(token.text, `Argument ${words.length + 1}`),
      )
      continue
    }
    if (!token.text.startsWith('--')) {
      throw unreadable(`There is no flag ${token.text}. If it is an argument, put "--" before it.`)
    }
    const text = token.value ?? valueAfter(tokens, at)
    if (token.value === undefined && text !== undefined) at++
    const value = text === undefined ? true : toValue(text, `The value of ${token.text}`)
    flags.push([paramFor(token.name, operation), value])
  }
  const input = spread(words)
  if (flags.length > 0) {
    const named = nestFields(flags)
    checkFlags(Object.keys(named), input, operation)
    input.named = mergeFields(input.named, named)
  }
  checkKeys(input, operation, warn)
  bindArguments(operation, input)
  return input
}

/** A word is text, unless it is JSON. */
function toValue(text: string, subject: string): unknown {
  if (LOOKS_LIKE_JSON.test(text)) return parseJson(text, subject)
  // An id may have more digits than a number holds.
  const losesDigits = /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text))
  if (losesDigits || !JSON_SCALAR.test(text)) return text
  try {
    const value: unknown = JSON.parse(text)
    return typeof value === 'number' && !Number.isFinite(value) ? text : value
  } catch {
    return text
  }
}

/** A lone list holds all the arguments, and a lone object the named values. */
function spread(words: unknown[]): Input {
  const only = words.length === 1 ? words[0] : undefined
  if (isObject(only)) return { positional: [], named: only }
  return { positional: Array.isArray(only) ? only : words, named: undefined }
}

/** `--dry-run` is `dryRun`, unless a param has the very name. */
function paramFor(flag: string, operation: Operation): string {
  if (paramNames(operation).includes(flag)) return flag
  return flag.replace(/(?<=.)-(\w)/g, (_, letter: string) => letter.toUpperCase())
}

function checkFlags(flags: string[], { positional, named }: Input, operation: Operation): void {
  const names = paramNames(operation)
  for (const flag of flags) {
    const isKnown = names.some((name) => name === flag || name.startsWith(`${flag}.`))
    if (operation.params && !isKnown) {
      throw unreadable(`There is no parameter "${flag}".${didYouMean(flag, names)}`)
    }
    if (names.slice(0, positional.length).includes(flag) || Object.hasOwn(named ?? {}, flag)) {
      throw unreadable(`The parameter "${flag}" is given twice.`)
    }
  }
}
