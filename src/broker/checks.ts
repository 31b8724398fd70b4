import { nearest } from '../events/nearest.ts'

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** A server adapter may replace the global class, and `fetch` still returns the original. */
export function isResponse(value: unknown): value is Response {
  if (typeof value !== 'object' || value === null) return false
  return Reflect.get(value, Symbol.toStringTag) === 'Response' || value instanceof Response
}

/** A sentence to append to an error, or nothing if there are no candidates. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  // The name may come from a URL, and the comparison's cost grows with its length.
  const guess = nearest(name.slice(0, 100), candidates)
  return guess === undefined ? '' : ` Did you mean "${guess}"?`
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkKeys(subject: string, value: unknown, known: readonly string[]): void {
  if (!isRecord(value)) throw new TypeError(`${subject} must be an object.`)
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) {
      throw new TypeError(`${subject}: there is no option "${key}".${suggestion(key, known)}`)
    }
  }
}

/** The longest delay that Node's timers take; a longer one would fire at once. */
const MAX_WHOLE_NUMBER = 2 ** 31 - 1

export function checkWholeNumber(name: string, value: unknown, least: number): void {
  if (value === undefined) return
  if (!Number.isInteger(value) || Number(value) < least || Number(value) > MAX_WHOLE_NUMBER) {
    throw new TypeError(`"${name}" must be a whole number from ${least} to ${MAX_WHOLE_NUMBER}.`)
  }
}
