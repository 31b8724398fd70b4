import { format, stripVTControlCharacters } from 'node:util'
import { MASK } from '../../src/authoring/index.ts'
import type { Content } from './buffer.ts'

const PLACEHOLDER = /%[sdifjoOc%]/g

const isObject = (value: unknown): boolean => Object(value) === value

/**
 * Splits a console call into a message and values. Primitives are formatted as Node does it.
 * Objects stay objects: formatting would run their code again, and lose the names that mark secrets.
 */
export function splitArguments(
  args: unknown[],
  maskLabelled: (label: string, value: unknown) => unknown,
): Content {
  const words: string[] = []
  const values: unknown[] = []
  let next = 0
  let previous: unknown

  const [first] = args
  if (typeof first === 'string' && args.length > 1) {
    next = 1
    previous = first.replace(PLACEHOLDER, (placeholder, at: number) => {
      if (placeholder === '%%') return '%'
      if (next >= args.length) return placeholder
      const value = maskLabelled(first.slice(0, at), args[next++])
      if (placeholder === '%c') return ''
      if (value === MASK) return MASK
      if (!isObject(value)) return format(placeholder, value)
      values.push(value)
      return placeholder
    })
    words.push(previous as string)
  }
  for (const given of args.slice(next)) {
    const value = typeof previous === 'string' ? maskLabelled(previous, given) : given
    if (values.length > 0 || isObject(value)) values.push(value)
    else words.push(format(value))
    previous = value
  }
  return { message: stripVTControlCharacters(words.join(' ')), values }
}
