import type { RowCount } from '../hooks/observe.ts'
import type { Observer } from '../hooks/wrapper.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call } from '../record/statement.ts'

/**
 * The local client does its work synchronously, in the call or in the microtask that the call
 * queues. Under `Promise.all` every statement has run before any is reported, so each would be
 * charged with the time of all. Timing just those two steps gives each its own. A statement that
 * takes longer to settle, as one that waits for a connection does, is timed as any other.
 */
export function observeLocal(log: QueryLog, call: Call, rowsOf: RowCount): Observer {
  const statement = log.begin(call)
  let resumedAt = statement.startedAt
  let inCallMs = 0
  let durationMs = 0
  let late = false
  queueMicrotask(() => {
    resumedAt = performance.now()
  })
  return {
    returned() {
      inCallMs = performance.now() - statement.startedAt
      durationMs = inCallMs
      queueMicrotask(() => {
        durationMs += performance.now() - resumedAt
        queueMicrotask(() => {
          late = true
        })
      })
    },
    settled(failure, result) {
      const rows = failure ? null : rowsOf(result as never)
      if (!late) statement.startedAt = resumedAt - inCallMs
      log.end(statement, late ? { failure, rows } : { failure, rows, durationMs })
    },
  }
}
