import { emptyInstance } from './empty-instance.ts'
import { messageOf } from './errors.ts'

/**
 * Serialises a value for another process, and throws on anything that JSON would silently change,
 * such as a Map into `{}`. `subject` names the value in the error.
 */
export function toJson(value: unknown, subject: string): string {
  try {
    return JSON.stringify(value, (_name, item: unknown) => {
      const kind = unsupportedKind(item)
      if (kind) throw new TypeError(`JSON has no form for ${kind}.`)
      return item
    })
  } catch (cause) {
    throw new TypeError(`${subject} cannot be sent. ${messageOf(cause)} Pass plain data.`, {
      cause,
    })
  }
}

function unsupportedKind(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value)
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`
  if (typeof value !== 'object' || value === null) return undefined
  // Map, Set, Error, RegExp, Promise, Blob, typed arrays and the like all name themselves.
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  if (tag !== 'Object' && tag !== 'Array') return `a value of type ${tag}`
  const empty = emptyInstance(value)
  return empty?.hasGetters ? `a value of type ${empty.name}` : undefined
}

/** JSON turns `undefined` in a list into `null`, which would not trigger a parameter's default. */
export function withoutTrailingUndefined(args: readonly unknown[]): unknown[] {
  return args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1)
}
