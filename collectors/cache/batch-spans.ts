import type { Scope } from '../../src/authoring/index.ts'
import { plural } from '../../src/report/format.ts'

const batches = new WeakMap<object, { startMs: number; count: number; waiting: number }>()

/**
 * Adds a command to the one span of its pipeline or transaction, and returns what ends its part.
 * The span is drawn with the last answer, when the number of commands is known.
 */
export function joinBatchSpan(scope: Scope, id: object, kind: string, startMs: number): () => void {
  const batch = batches.get(id) ?? { startMs, count: 0, waiting: 0 }
  batches.set(id, batch)
  batch.count++
  batch.waiting++
  return () => {
    if (--batch.waiting > 0) return
    batches.delete(id)
    const name = `Redis ${kind} of ${plural(batch.count, 'command')}`
    scope.span(name, { category: 'cache', startMs: batch.startMs })()
  }
}
