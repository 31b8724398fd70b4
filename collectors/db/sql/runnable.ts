import type { Dialect } from '../data.ts'
import { analyze, type Placeholder } from './analysis.ts'
import { bytesOf, type Doubt, LITERALS, type Literal } from './literals.ts'

export interface Runnable {
  text: string
  /** Every placeholder got its value, in a form that means the same. */
  complete: boolean
}

const MISSING = Symbol('missing')
/** Next to one of these, a literal would run into its neighbour: `LIMIT?`, `?AND`, `1-?`. */
const JOINS_BEFORE = /[\w'\x80-\uffff]/
const JOINS_AFTER = /[\w'"\x80-\uffff]/

/** Whether a value is an object of named parameters, and not itself a parameter. */
export function isNamedSet(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  return !(value instanceof Date) && !bytesOf(value)
}

/** Puts the values in their places, in one pass: a value is never searched for placeholders. */
export function runnable(
  sql: string,
  params: unknown,
  dialect: Dialect,
  literal: Literal = LITERALS[dialect],
  isDoubtful?: Doubt,
): Runnable {
  const valueFor = binder(params, dialect)
  let text = ''
  let copied = 0
  let complete = true
  for (const placeholder of analyze(sql, dialect).placeholders) {
    const value = valueFor(placeholder)
    const written = write(value, placeholder, literal)
    if (written === undefined) {
      complete = false
      continue
    }
    if (placeholder.isSortKey && isMisreadAsSortKey(written, dialect)) complete = false
    if (isDoubtful?.(value, placeholder)) complete = false
    const before = sql.charAt(placeholder.start - 1)
    text += sql.slice(copied, placeholder.start)
    copied = placeholder.start + placeholder.text.length
    if (JOINS_BEFORE.test(before) || (before === '-' && written[0] === '-')) text += ' '
    text += JOINS_AFTER.test(sql.charAt(copied)) ? `${written} ` : written
  }
  return { text: text + sql.slice(copied), complete }
}

/** In `ORDER BY 2` the number names a column, and PostgreSQL refuses any other bare constant. */
function isMisreadAsSortKey(literal: string, dialect: Dialect): boolean {
  return /^-?\d+$/.test(literal) || (dialect === 'postgres' && /'$|^NULL$/.test(literal))
}

function write(value: unknown, placeholder: Placeholder, literal: Literal): string | undefined {
  try {
    return value === MISSING ? undefined : literal(value, placeholder.typed, placeholder)
  } catch {
    return undefined
  }
}

export function binder(params: unknown, dialect: Dialect): (placeholder: Placeholder) => unknown {
  const list: unknown[] = Array.isArray(params) ? params : [params]
  // SQLite's drivers take named and anonymous values in one call. Elsewhere an object is JSON.
  const named = dialect === 'sqlite' || !Array.isArray(params) ? list.find(isNamedSet) : undefined
  if (!named) return ({ index }) => (index >= 0 && index < list.length ? list[index] : MISSING)
  const anonymous = list.filter((value) => value !== named).reverse()
  return ({ text, name }) => {
    if (name === undefined) return anonymous.length > 0 ? anonymous.pop() : MISSING
    const spellings = [text, name, `:${name}`, `@${name}`, `$${name}`]
    const found = spellings.find((spelling) => Object.hasOwn(named, spelling))
    return found === undefined ? MISSING : named[found]
  }
}
