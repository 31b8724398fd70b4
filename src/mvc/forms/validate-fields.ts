import { type Fields, mergeFields } from '../../input/fields.ts'
import { isPlainObject } from '../config/merge.ts'
import { convert } from './conversions.ts'
import { type Issue, keysOf, type Outcome, type Validate, valueAt } from './schema.ts'

/** Each round can show the issues one level further in. */
const MAX_ROUNDS = 5

export interface Validated<Data> {
  /** What the schema was given in the end. */
  input: unknown
  result: Outcome<Data>
}

/**
 * Validates a form's fields. A Standard Schema does not tell its types, so where its issues ask for
 * a list or a boolean, the value is converted and the schema runs again.
 */
export async function validateFields<Data>(
  validate: Validate<Data>,
  fields: Fields,
  flat: Fields,
): Promise<Validated<Data>> {
  const { input, result } = await convertFields(validate, fields, convert)
  return (await validateFlat(validate, fields, flat, result.issues ?? [])) ?? { input, result }
}

/** Runs the schema until `replace` has nothing more to change for its issues. */
export async function convertFields<Data>(
  validate: Validate<Data>,
  fields: Fields,
  replace: typeof convert,
): Promise<Validated<Data>> {
  let input = fields
  let result = await validate(input)
  for (let round = 0; result.issues && round < MAX_ROUNDS; round++) {
    const issues = await withMissingKeys(validate, input, result.issues)
    const converted = change(input, issues, replace)
    if (!converted) break
    input = converted
    result = await validate(input)
  }
  return { input, result }
}

/** Valibot names the type of a missing key only once the key is there. */
async function withMissingKeys(
  validate: Validate<unknown>,
  input: Fields,
  issues: readonly Issue[],
) {
  const missing = issues.filter(({ path }) => Object(path?.at(-1)).origin === 'key')
  const probe = change(input, missing, (value) => value ?? null)
  return (probe && (await validate(probe)).issues) || issues
}

/** A copy with a new value at each issue's path, or `undefined` if none differs. */
function change(
  input: Fields,
  issues: readonly Issue[],
  replace: (value: unknown, issue: Issue) => unknown,
): Fields | undefined {
  let copy: Fields | undefined
  for (const issue of issues) {
    const keys = keysOf(issue)
    const value = valueAt(input, keys)
    const next = replace(value, issue)
    if (next === value || keys.length === 0) continue
    copy ??= clone(input) as Fields
    const parent = valueAt(copy, keys.slice(0, -1))
    if (!isPlainObject(parent) && !Array.isArray(parent)) continue
    const field = { value: next, enumerable: true, writable: true, configurable: true }
    Object.defineProperty(parent, keys.at(-1) as PropertyKey, field)
  }
  return copy
}

function clone(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(clone)
  if (!isPlainObject(value)) return value
  const copy = mergeFields(value)
  for (const key of Object.keys(copy)) copy[key] = clone(copy[key])
  return copy
}

/**
 * A strict schema that names `address.city` objects to the `address` that was made of it, and so
 * does a record of strings. Such a schema gets the fields by the names that they were sent under.
 */
async function validateFlat<Data>(
  validate: Validate<Data>,
  fields: Fields,
  flat: Fields,
  issues: readonly Issue[],
): Promise<Validated<Data> | undefined> {
  const isMade = (key: unknown): boolean =>
    Object.hasOwn(fields, key as string) && !Object.hasOwn(flat, key as string)
  const objections = issues.filter((issue) => {
    const { keys = keysOf(issue), expected } = issue as { keys?: unknown[]; expected?: unknown }
    const isAboutShape = 'keys' in issue || /^(never|removed|string)$/.test(`${expected}`)
    return isAboutShape && keysOf(issue).length <= 1 && keys.some(isMade)
  })
  if (objections.length === 0) return undefined
  const result = await validate(flat)
  return (result.issues?.length ?? 0) < issues.length ? { input: flat, result } : undefined
}
