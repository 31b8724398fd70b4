import { counted, type RowCount, settled } from '../hooks/observe.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call } from '../record/statement.ts'

/**
 * The local client does its work synchronously, in the call or in the microtask that the call
 * queues. Under `Promise.all` every statement has run before any is reported, so each would be
 * charged with the time of all. Timing just those two steps gives each its own. A statement that
 * takes longer to settle, as one that waits for a connection does, is timed as any other.
 */
export function observeLocal<Result>(
  log: QueryLog,
  call: Call,
  run: () => PromiseLike<Result>,
  rowsOf: RowCount<Result>,
): PromiseLike<Result> {
  const statement = log.begin(call)
  let resumedAt = 0
  let late = false
  queueMicrotask(() => {
    resumedAt = performance.now()
  })
  const promise = run()
  const inCallMs = performance.now() - statement.startedAt
  let durationMs = inCallMs
  queueMicrotask(() => {
    durationMs += performance.now() - resumedAt
    queueMicrotask(() => {
      late = true
    })
  })
  return settled(promise, (failure, result) => {
    const rows = counted(rowsOf, result)
    if (!late) statement.startedAt = resumedAt - inCallMs
    log.end(statement, late ? { failure, rows } : { failure, rows, durationMs })
  })
}
