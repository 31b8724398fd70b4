import type { Scope } from '../../src/authoring/index.ts'

const MAX_VALUES = 20
/** The first calls get the most room, so that a full list still fits a collector's 4 MB. */
const ROOMY_CALLS = 30
const ROOMY_BYTES = 16_000
const TIGHT_BYTES = 1200

/** Each value apart, so that one can be masked once the operation's `params` are known. */
export function captureEach(scope: Scope, values: readonly unknown[], callId: number): unknown[] {
  const kept = values.slice(0, MAX_VALUES)
  const bytes = Math.ceil((callId < ROOMY_CALLS ? ROOMY_BYTES : TIGHT_BYTES) / kept.length)
  const captured = kept.map((value) => scope.capture(value, { bytes, depth: 8 }))
  const rest = values.length - kept.length
  return rest > 0 ? [...captured, `… [+${rest} more]`] : captured
}

/** A message and a class name, for whatever was thrown. */
export function describeError(scope: Scope, thrown: unknown): [message: unknown, type: string] {
  const capture = (text: string): unknown => scope.capture(text, { stringLength: 1000 })
  try {
    if (typeof thrown !== 'object' || thrown === null)
      return [capture(String(thrown)), typeof thrown]
    const { message, constructor: type } = thrown as Error
    const text = typeof message === 'string' && message ? message : 'It has no message.'
    return [capture(text), String(type?.name ?? 'Object').slice(0, 100)]
  } catch {
    return ['What was thrown cannot be read.', 'unknown']
  }
}
