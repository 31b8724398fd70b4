import { contain } from '../../../src/authoring/internal.ts'
import { bytesOf, postgresUtcLiteral } from '../sql/literals.ts'

/** By the OID of a parameter's type. */
export type Serializers = Record<string | symbol, ((value: unknown) => unknown) | undefined>

function isSentAsWritten(value: unknown, sent: unknown): boolean {
  // These have several spellings, which mean the same.
  if (typeof value === 'boolean' || bytesOf(value)) return true
  const literalOf = (each: unknown): string => {
    const literal = postgresUtcLiteral(each, false)
    return Array.isArray(value) ? literal.replaceAll('"', '').toLowerCase() : literal
  }
  try {
    return literalOf(value) === literalOf(sent)
  } catch {
    return false
  }
}

/**
 * PGlite writes a value by the type that the server asks for: a number may become a timestamp, and
 * a list JSON. Gives a query's options with serializers that do the same, and tell of such a change.
 */
export function watchSerializers(
  given: unknown,
  defaults: Serializers | undefined,
  onChange: () => void,
): object {
  const options: { serializers?: Serializers } = Object(given)
  const get = (_: object, type: string | symbol): Serializers[string] => {
    const serialize = options.serializers?.[type] ?? defaults?.[type]
    if (!serialize) return undefined
    return (value) => {
      const sent = serialize(value)
      contain('db', () => isSentAsWritten(value, sent) || onChange())
      return sent
    }
  }
  return { ...options, serializers: new Proxy({}, { get }) }
}
