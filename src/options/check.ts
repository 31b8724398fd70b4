import { isObject, type Rules, shape } from './rules.ts'

/** What is wrong with the options that were given to the function named `factory`. */
export function findProblems(factory: string, options: unknown, rules: Rules): string[] {
  if (isObject(options) && !(options instanceof URL)) return shape(rules)(options, '')
  const [example] = Object.keys(rules)
  // The value is not repeated: it may be a URL with a password.
  return [
    example
      ? `The options must be an object, as in ${factory}({ ${example} }).`
      : 'It takes no options.',
  ]
}

export function optionError(factory: string, problem: string): TypeError {
  return new TypeError(`${factory}(): ${problem}`)
}

/** Throws on the first option that is unknown, unacceptable, or `required` and missing. */
export function checkOptions(
  factory: string,
  options: unknown,
  rules: Rules,
  required: string[] = [],
): void {
  const problem =
    findProblems(factory, options, rules)[0] ??
    required.flatMap((name) => rules[name]?.(Reflect.get(options as object, name), name) ?? [])[0]
  if (problem) throw optionError(factory, problem)
}
