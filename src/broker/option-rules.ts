import { must, type Rule } from '../options/rules.ts'

// What the broker and the MVC layer add to the shared option validator.

/** For an option that takes any value, or whose value is checked where it is used. */
export const anything: Rule = () => []

/** Lets `null` stand for the default, as `undefined` does. */
export function nullable(rule: Rule): Rule {
  return (value, path) => (value === null ? [] : rule(value, path))
}

/** The longest delay that Node's timers take; a longer one would fire at once. */
const MAX_WHOLE_NUMBER = 2 ** 31 - 1

export function wholeNumber(least: number): Rule {
  return must(
    `a whole number from ${least} to ${MAX_WHOLE_NUMBER}`,
    (value) =>
      Number.isInteger(value) && Number(value) >= least && Number(value) <= MAX_WHOLE_NUMBER,
  )
}

/** Throws the first problem, after a `subject` such as `Service "user"`. */
export function throwFirst(subject: string, [problem]: string[]): void {
  if (problem) throw new TypeError(`${subject}: ${problem}`)
}

/** For mistakes that a program can run with, where throwing would stop one that works. */
export function warnOfEach(subject: string, problems: string[]): void {
  for (const problem of problems) console.warn(`${subject}: ${problem}`)
}
