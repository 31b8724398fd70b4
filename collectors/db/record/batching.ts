import { binder } from '../sql/runnable.ts'
import { keepParams } from './params.ts'
import type { Statement } from './statement.ts'

/** A statement's values, in parts that can be compared with those of the next. */
export interface Batch {
  /** Its lists, and the bounds of its page. */
  bulk: string
  bounds: string[]
  rest: string[]
}

const isList = (value: unknown): boolean => Array.isArray(value) && value.length > 1

/** `undefined` for a statement that has neither a list nor a page. */
export function batchOf({ analysis, call, params }: Statement): Batch | undefined {
  const hasList = Object.values(Object(call.params)).some(isList)
  if (!hasList && !analysis.slots.some(({ bulk }) => bulk)) return undefined
  // Values that were too large to keep are taken to be new ones.
  if (!params) return { bulk: String(performance.now()), bounds: [], rest: [] }
  const valueFor = binder(params.values, call.connection.dialect)
  const bulk: string[] = []
  const bounds: string[] = []
  const rest: string[] = []
  let next = 0
  for (const slot of analysis.slots) {
    const placeholder = slot.token.kind === 'parameter' && analysis.placeholders[next++]
    const value = placeholder ? valueFor(placeholder) : slot.token.text
    const text = keepParams(value)?.fingerprint ?? ''
    const part = slot.bulk || isList(value) ? bulk : rest
    part.push(text)
    if (slot.bound) bounds.push(text)
  }
  return { bulk: bulk.join(), bounds, rest }
}

/** Whether a statement takes the next page or the next list, and is otherwise the last one again. */
export function continues(last: Batch | undefined, batch: Batch | undefined): boolean {
  if (!last || !batch || last.bulk === batch.bulk) return false
  // A value may move with a bound, as in `? IS NULL OR id > ?` and `at > ? OR (at = ? AND id > ?)`.
  const isKept = (value: string, at: number): boolean =>
    value === last.rest[at] ||
    batch.bounds.some((bound, index) => bound === value && last.bounds[index] === last.rest[at])
  return last.rest.length === batch.rest.length && batch.rest.every(isKept)
}
