import type { RowCount } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import type { Observer } from '../hooks/wrapper.ts'
import type { Callee, QueryLog } from '../record/query-log.ts'
import { unknownDatabase } from './early-statement.ts'

// A statement of bun:sqlite that was prepared before the hooks knows neither its database nor its
// text. It only prints itself with the values of its last run.

const UNKNOWN = unknownDatabase('bun:sqlite')
/** A string in group 1. The rest are passed over: names in quotes, comments and blobs. */
const STRING = /"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?\*\/|\bx'[\da-f]*'|'((?:[^']|'')*)'/gi

/** Takes the strings out again, so that they are masked by their columns' names like any others. */
function withParams(printed: string): { sql: string; params: string[] } {
  const params: string[] = []
  const sql = printed.replace(STRING, (whole, text?: string) => {
    if (text === undefined) return whole
    params.push(text.replaceAll("''", "'"))
    return '?'
  })
  return { sql, params }
}

export function observeEarlyStatement(
  log: QueryLog | undefined,
  native: object,
  callee: Callee,
  rowsOf: RowCount | undefined,
): Observer | undefined {
  if (!log) return undefined
  const site = siteOf(log, callee)
  const startedAt = performance.now()
  return {
    returned(failure, result) {
      const durationMs = performance.now() - startedAt
      const call = { ...withParams(String(native)), connection: UNKNOWN, site, startedAt }
      log.add(call, { failure, durationMs, rows: failure ? null : rowsOf?.(result as never) })
    },
  }
}
