import { findProblems } from '../options/check.ts'
import type { Rules } from '../options/rules.ts'
import { warnOnce } from '../profiler/faults.ts'

/** The options of a factory that has none. */
export type NoOptions = Record<string, never>

/**
 * Prints one line about the mistakes in a factory's options, and gives the options back. It never
 * throws: factories run in production too, where a misspelt option must not stop the app.
 */
export function warnAboutOptions<Options extends object>(
  factory: string,
  options: Options,
  rules: Rules = {},
): Partial<Options> {
  const problems = findProblems(factory, options, rules)
  if (problems.length > 0) warnOnce(`${factory}(): ${problems.join(' ')}`)
  return options ?? {}
}
