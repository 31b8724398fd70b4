import { parseArgs } from 'node:util'
import { didYouMean } from '../options/rules.ts'
import { type Parameter, UsageError } from './command.ts'

type Parameters = Record<string, Parameter>

function readValue(flag: string, { type }: Parameter, text: string | undefined): unknown {
  if (type === 'boolean') {
    if (text === undefined) return true
    throw new UsageError(`${flag} takes no value.`)
  }
  if (text === undefined) throw new UsageError(`${flag} needs a value.`)
  if (type !== 'number') return text
  if (/^\d{1,15}$/.test(text)) return Number(text)
  throw new UsageError(`${flag} takes a whole number, not "${text}".`)
}

/** Optional arguments get what the required ones leave over. */
function namePositionals(words: string[], parameters: Parameters): Record<string, string> {
  const slots = Object.entries(parameters).filter(([, { position }]) => position)
  const required = slots.filter(([, { position }]) => position === 'required')
  let spare = words.length - required.length
  if (spare < 0) throw new UsageError(`<${required[words.length]?.[0]}> is missing.`)
  if (words.length > slots.length)
    throw new UsageError(`"${words[slots.length]}" is one argument too many.`)
  const filled = slots.filter(([, { position }]) => position === 'required' || spare-- > 0)
  return Object.fromEntries(filled.map(([name], at) => [name, words[at] as string]))
}

/** A command's input, from the words that follow its name. */
export function readArguments(args: string[], parameters: Parameters): Record<string, unknown> {
  const flags = new Map(Object.entries(parameters).filter(([, { position }]) => !position))
  const options = Object.fromEntries(
    [...flags].map(([name, { type, short }]) => [
      name,
      { type: type === 'boolean' ? type : ('string' as const), ...(short && { short }) },
    ]),
  )
  // Not strict, since its messages differ between runtimes, and suggest nothing.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true })
  const input: Record<string, unknown> = {}
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value, inlineValue } = token
    const parameter = flags.get(name)
    if (!parameter) {
      const known = [...flags.keys()].map((flag) => `--${flag}`)
      throw new UsageError(`There is no flag ${rawName}.${didYouMean(rawName, known)}`)
    }
    const isNextFlag = !inlineValue && /^--\w/.test(value ?? '')
    const given = readValue(rawName, parameter, isNextFlag ? undefined : value)
    if (parameter.type === 'strings') input[name] = [input[name] ?? [], given].flat()
    else if (name in input) throw new UsageError(`${rawName} is given twice.`)
    else input[name] = given
  }
  return { ...input, ...namePositionals(positionals, parameters) }
}
