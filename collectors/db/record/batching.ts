import { binder } from '../sql/runnable.ts'
import { keepParams } from './params.ts'
import type { Statement } from './statement.ts'

/** A statement's values, in two parts that can be compared with those of the next. */
export interface Batch {
  /** Its lists, and the bounds of its page. */
  bulk: string
  rest: string
}

const isList = (value: unknown): boolean => Array.isArray(value) && value.length > 1

/** `undefined` for a statement that has neither a list nor a page. */
export function batchOf({ analysis, call, params }: Statement): Batch | undefined {
  const hasList = Object.values(Object(call.params)).some(isList)
  if (!hasList && !analysis.slots.some(({ bulk }) => bulk)) return undefined
  // Values that were too large to keep are taken to be new ones.
  if (!params) return { bulk: String(performance.now()), rest: '' }
  const valueFor = binder(params.values, call.connection.dialect)
  const bulk: string[] = []
  const rest: string[] = []
  let next = 0
  let bound: string | undefined
  for (const slot of analysis.slots) {
    const placeholder = slot.token.kind === 'parameter' && analysis.placeholders[next++]
    const value = placeholder ? valueFor(placeholder) : slot.token.text
    const text = keepParams(value)?.fingerprint ?? ''
    // In `at > ? OR (at = ? AND id > ?)`, the second value repeats a bound.
    const part = slot.bulk || isList(value) || text === bound ? bulk : rest
    part.push(text)
    bound = slot.bulk ? text : undefined
  }
  return { bulk: bulk.join(), rest: rest.join() }
}

/** Whether a statement takes the next page or the next list, and is otherwise the last one again. */
export function continues(last: Batch | undefined, batch: Batch | undefined): boolean {
  return !!last && !!batch && last.rest === batch.rest && last.bulk !== batch.bulk
}
