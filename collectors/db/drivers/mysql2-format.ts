import { types } from 'node:util'
import type { Call } from '../record/statement.ts'
import { bytesOf, LITERALS, type Literal } from '../sql/literals.ts'
import type { Client } from './mysql2-explain.ts'

/** What `mysql.expand(object)` puts on the wrapper that it returns. */
const EXPAND = Symbol.for('sql-escaper.expand')

const isExpanded = (value: unknown): boolean => Object(value)[EXPAND] === true

function mapValues(values: unknown, change: (value: unknown, key: string) => unknown): unknown {
  if (Array.isArray(values)) return values.map((value, at) => change(value, String(at)))
  const entries = Object.entries(Object(values))
  return Object.fromEntries(entries.map(([key, value]) => [key, change(value, key)]))
}

/** The fields of an expanded object, where they can be shown and masked. */
function unwrap(wrapper: unknown): unknown {
  if (!isExpanded(wrapper)) return wrapper
  const { value } = wrapper as { value: object }
  return types.isMap(value) ? Object.fromEntries(value) : value
}

function formatter(client: Client, named: boolean | undefined, expanded: string[]) {
  const wrap = (value: unknown, key: string): unknown =>
    expanded.includes(key) ? { [EXPAND]: true, value } : value
  return (sql: string, values: unknown): string =>
    client.format(sql, expanded.length > 0 ? mapValues(values, wrap) : values, named)
}

/** `query` puts the values into the text itself, by rules of its own such as `??` and `SET ?`. */
export function formatted(client: Client, given: unknown, params: unknown) {
  const values = isExpanded(params) ? [params] : params
  const entries = bytesOf(values) ? [] : Object.entries(Object(values))
  const expanded = entries.flatMap(([key, value]) => (isExpanded(value) ? key : []))
  return {
    params: expanded.length > 0 ? mapValues(values, unwrap) : values,
    format: formatter(client, Object(given).namedPlaceholders, expanded),
  } satisfies Partial<Call>
}

/** For `execute`. The connection knows its time zone, and whether the server reads backslashes. */
export function literalOn(client: Client): Literal {
  return (value, typed, placeholder) => {
    // LIMIT takes a string from a placeholder, but not as a literal.
    const isCount = placeholder?.after === 'limit' || placeholder?.after === 'offset'
    if (isCount && typeof value === 'string' && /^\d+$/.test(value)) return value
    if (typeof value === 'string' || types.isDate(value)) return client.escape(value)
    const { constructor: kind, toJSON } = Object(value)
    const isInstance = typeof value === 'object' && kind && kind !== Object && kind !== Array
    if (isInstance && !toJSON && !bytesOf(value)) throw new TypeError('Only mysql2 can encode it.')
    return LITERALS.mysql(value, typed)
  }
}
