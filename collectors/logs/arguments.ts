import { format, stripVTControlCharacters } from 'node:util'
import { MASK } from '../../src/authoring/index.ts'
import type { Content } from './buffer.ts'

const PLACEHOLDER = /%[sdifjoOc%]/g

const isObject = (value: unknown): boolean => Object(value) === value

/**
 * Splits a console call into a message and values. Primitives are formatted as Node does it.
 * Objects stay objects: formatting would run their code again, and lose the names that mark secrets.
 */
export function splitArguments(args: unknown[], isSecretLabel: (text: string) => boolean): Content {
  const namesSecret = (text: unknown): boolean => typeof text === 'string' && isSecretLabel(text)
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
      const value = args[next++]
      if (placeholder === '%c') return ''
      if (namesSecret(first.slice(0, at))) return MASK
      if (!isObject(value)) return format(placeholder, value)
      values.push(value)
      return placeholder
    })
    words.push(previous as string)
  }
  for (const given of args.slice(next)) {
    const value = namesSecret(previous) ? MASK : given
    if (values.length > 0 || isObject(value)) values.push(value)
    else words.push(format(value))
    previous = value
  }
  return { message: stripVTControlCharacters(words.join(' ')), values }
}
