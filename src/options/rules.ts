import { inspect } from 'node:util'
import { nearest } from '../events/nearest.ts'

/** Gives one sentence for each thing that is wrong with the value, found at `path` in the options. */
export type Rule = (value: unknown, path: string) => string[]

/** The rule of each option, by name. */
export type Rules = Record<string, Rule>

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const matches =
  (pattern: RegExp) =>
  (value: unknown): value is string =>
    typeof value === 'string' && pattern.test(value)

export const isText = matches(/^[^\0]+$/)

/** A sentence to append to a problem, or nothing if there are no candidates. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  // The name may come from a URL, and the comparison's cost grows with its length.
  const suggestion = nearest(name.slice(0, 100), candidates)
  return suggestion ? ` Did you mean "${suggestion}"?` : ''
}

/** A rule from a test. With `secret` the message leaves out the value, which may hold a password. */
export function must(
  expected: string,
  test: (value: unknown) => boolean,
  { secret = false } = {},
): Rule {
  return (value, path) => {
    if (test(value)) return []
    const given = inspect(value, { depth: 0, maxStringLength: 60, breakLength: Infinity })
    return [`The option "${path}" must be ${expected}${secret && value ? '' : `, not ${given}`}.`]
  }
}

export const boolean = must('true or false', (value) => typeof value === 'boolean')
export const callable = must('a function', (value) => typeof value === 'function')
export const anyObject = must('an object', (value) => typeof value === 'object' && value !== null)

export const count = must(
  'a whole number above 0',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
)

/** A number above which something gets a warning, such as `slowMs`. */
export function threshold(least: number): Rule {
  return must(
    `a number from ${least} up, or Infinity for never`,
    (value) => typeof value === 'number' && value >= least,
  )
}

export function oneOf(...choices: string[]): Rule {
  const expected = choices.map((choice) => `'${choice}'`).join(' or ')
  return must(expected, (value) => choices.includes(value as string))
}

export function listOf(rule: Rule): Rule {
  return (value, path) =>
    Array.isArray(value)
      ? [...value].flatMap((item, index) => rule(item, `${path}[${index}]`))
      : must('a list', Array.isArray)(value, path)
}

/**
 * An object with any keys. `ruleFor` returns the rule for a key's value, or an error message if the
 * key is not allowed. A value of `undefined` counts as left out.
 */
export function recordOf(ruleFor: (key: string, path: string) => Rule | string): Rule {
  return (value, path) => {
    if (!isObject(value)) return must('an object', isObject)(value, path)
    return Object.entries(value).flatMap(([key, item]) => {
      const itemPath = path ? `${path}.${key}` : key
      const rule = ruleFor(key, itemPath)
      if (typeof rule === 'string') return rule
      return item === undefined ? [] : rule(item, itemPath)
    })
  }
}

/** An object with these keys and no others. All are optional. */
export function shape(rules: Rules): Rule {
  return recordOf((key, path) =>
    Object.hasOwn(rules, key)
      ? (rules[key] as Rule)
      : `There is no option "${path}".${didYouMean(key, Object.keys(rules))}`,
  )
}
