import { emptyInstance } from './empty-instance.ts'
import { messageOf } from './errors.ts'

/** JSON holds the data of these, or calls them what they are. */
const PLAIN_TYPES = new Set(['Object', 'Array', 'String', 'Number', 'Boolean'])

/**
 * An answer as JSON, with `undefined` as `null`. It throws on what JSON would empty, such as a Map,
 * and tells `warn` of the first value that it writes as `null`, such as NaN.
 */
export function answerJson(answer: unknown, warn: (message: string) => void, indent = 0): string {
  let warning: string | undefined
  function check(this: Record<string, unknown>, key: string, value: unknown): unknown {
    if (typeof value === 'string' || typeof value === 'boolean') return value
    const where = (): string => (key ? ` at "${key}"` : '')
    const empty = emptyInstance(value)
    // A method among an object's fields is not data, and is left out as usual.
    const lost =
      emptiedType(value, key === '' || Array.isArray(this)) ?? (empty?.hasGetters && empty.name)
    if (lost) throw new TypeError(`JSON has no form for a value of type ${lost}${where()}.`)
    if (empty)
      warning ??= `The answer has a value of type ${empty.name}${where()}, which JSON writes as {}.`
    const isBadDate = value === null && this[key] instanceof Date
    if (isBadDate || (typeof value === 'number' && !Number.isFinite(value))) {
      warning ??= `The answer has ${this[key]}${where()}, which JSON writes as null.`
    }
    return value
  }
  try {
    const json = JSON.stringify(answer, check, indent) ?? 'null'
    if (warning) warn(warning)
    return json
  } catch (cause) {
    const message = `The answer cannot be sent. ${messageOf(cause)} Return plain data, or give it a toJSON().`
    throw new TypeError(message, { cause })
  }
}

function emptiedType(value: unknown, mustBeData: boolean): string | undefined {
  if (typeof value === 'bigint') return 'BigInt'
  if (typeof value === 'function' || typeof value === 'symbol') {
    return mustBeData ? typeof value : undefined
  }
  if (typeof value !== 'object' || value === null) return undefined
  const type = Object.prototype.toString.call(value).slice(8, -1)
  if (PLAIN_TYPES.has(type)) return undefined
  if (value instanceof Error || value instanceof Map || value instanceof Set) return type
  const hasFields = 'length' in value || Object.keys(value).length > 0
  return hasFields ? undefined : type
}
