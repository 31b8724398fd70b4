import { inspect } from 'node:util'
import { nearest } from '../events/nearest.ts'

export interface OptionRule {
  expected: string
  test(value: unknown): boolean
  required?: boolean
  /** A wrong value may still hold a password, so it is not repeated in the error. */
  secret?: boolean
}

export const LIMIT: OptionRule = {
  expected: 'a whole number above 0',
  test: (value) => Number.isSafeInteger(value) && (value as number) > 0,
}

export const isText = (value: unknown): value is string =>
  typeof value === 'string' && /^[^\0]+$/.test(value)

/** Throws on an unknown or unacceptable option of the function named `factory`. */
export function checkOptions(
  factory: string,
  options: unknown,
  rules: Record<string, OptionRule>,
): void {
  const names = Object.keys(rules)
  const mistake = (problem: string): TypeError => new TypeError(`${factory}(): ${problem}`)
  if (typeof options !== 'object' || !options || Array.isArray(options) || options instanceof URL) {
    throw mistake(`The options must be an object, as in ${factory}({ ${names[0]} }).`)
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name))
  if (unknown !== undefined) {
    throw mistake(`There is no option "${unknown}". Did you mean "${nearest(unknown, names)}"?`)
  }
  for (const [name, { expected, test, required, secret }] of Object.entries(rules)) {
    const value = (options as Record<string, unknown>)[name]
    if (value === undefined ? !required : test(value)) continue
    const given =
      secret && value ? '' : `, not ${inspect(value, { depth: 0, maxStringLength: 60 })}`
    throw mistake(`The option "${name}" must be ${expected}${given}.`)
  }
}
