import { yesOrNo } from '../../input/yes-or-no.ts'
import { isPlainObject } from '../config/merge.ts'
import { type Issue, keysOf } from './schema.ts'

/** Whether a checkbox's value says yes or no. A hidden field before it may send the default. */
export function toBoolean(value: unknown): boolean | undefined {
  const last: unknown = Array.isArray(value) ? value.at(-1) : value
  if (typeof last === 'boolean') return last
  if (last !== undefined && typeof last !== 'string') return undefined
  return yesOrNo(last ?? '')
}

/**
 * The value in the type that the issue asks for, where a form has no way to say that type. A form
 * sends a list of one as a single value, and nothing at all for boxes that are not ticked.
 */
export function convert(value: unknown, issue: Issue): unknown {
  const expected = expectedType(issue)
  if (expected === 'boolean') return toBoolean(value) ?? value
  if (expected === 'true') return toBoolean(value) || value
  if (expected === 'object' || expected === 'record') {
    return value === undefined || Array.isArray(value) ? { ...value } : value
  }
  if (expected !== 'array' || Array.isArray(value)) return value
  // A schema that names `tags[]` gets what was sent under that name, and nothing else.
  if (value === undefined) return String(keysOf(issue).at(-1)).endsWith('[]') ? value : []
  if (!isPlainObject(value)) return [value]
  return Object.keys(value).every((key) => /^\d+$/.test(key)) ? Object.values(value) : value
}

/** The standard gives an issue only a message. Zod, Valibot and ArkType add what they expected. */
export function expectedType(issue: Issue): string | undefined {
  const { expected, values, code } = issue as {
    expected?: unknown
    values?: unknown
    code?: unknown
  }
  if (expected === true || (Array.isArray(values) && values[0] === true)) return 'true'
  if (expected === undefined && code === undefined) {
    return /(?:expected|must be) (?:an? |readonly)?(array|boolean)/i
      .exec(issue.message)?.[1]
      ?.toLowerCase()
  }
  return String(expected).toLowerCase().replace(/^an? /, '')
}
