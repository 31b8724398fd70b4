import type { CallSite, Scope } from '../../../src/authoring/index.ts'
import { callersOf, maskerOf, type ParamMask, roundMs } from '../../../src/authoring/internal.ts'
import type { DbQuery } from '../data.ts'
import type { Statement } from '../record/statement.ts'
import { MAX_TEXT } from '../record/totals.ts'
import { MAX_ANALYSED } from '../sql/analysis.ts'
import { bindingsOf } from '../sql/columns.ts'
import { isNamedSet, type Runnable, runnable } from '../sql/runnable.ts'

const storedSites = new WeakMap<CallSite, unknown>()

/** A line is the same object in every request, so its snapshot is taken once. */
function storedSite(site: CallSite, scope: Scope): CallSite {
  if (!storedSites.has(site)) storedSites.set(site, scope.capture(site))
  return storedSites.get(site) as CallSite
}

function maskParams(statement: Statement, scope: Scope): [params: unknown, mask: ParamMask] {
  const { params, analysis, call, mask = maskerOf(scope).forStatement(isNamedSet) } = statement
  const bindings = bindingsOf(call.sql, call.connection.dialect, analysis)
  return [params ? mask.within(mask.named(params.values, bindings)) : call.params, mask]
}

function runnableOf({ call, params }: Statement, values: unknown): Runnable {
  const { sql, format } = call
  const { dialect, literal, isDoubtful } = call.connection
  if (sql.length > MAX_ANALYSED) return { text: sql.slice(0, MAX_ANALYSED), complete: false }
  try {
    if (params && format) return { text: format(sql, values), complete: true }
    if (params) return runnable(sql, values, dialect, literal, isDoubtful)
  } catch {
    // The driver refused these values too.
  }
  return { text: sql, complete: false }
}

export function maskedError(statement: Statement, scope: Scope): string {
  const [, mask] = maskParams(statement, scope)
  return mask.message(statement.error ?? '')
}

export function queryRow(
  statement: Statement,
  scope: Scope,
  requestStart: number,
  connection: number,
): DbQuery {
  const { call, error, durationMs, transaction } = statement
  const [params, mask] = maskParams(statement, scope)
  const { text, complete } = runnableOf(statement, params)
  const masked = scope.mask(text)
  const row: DbQuery = {
    sql: call.sql,
    params,
    runnable: masked,
    durationMs: roundMs(durationMs ?? 0),
    rows: statement.rows,
    error: error && mask.message(error),
    type: statement.analysis.type,
    startMs: roundMs(statement.startedAt - requestStart),
    connection,
  }
  if (call.site) row.site = storedSite(call.site, scope)
  if (statement.rowsRead !== undefined) row.rowsRead = statement.rowsRead
  const callers = callersOf(call.site)
  if (callers.length > 0) row.callers = callers.map((caller) => storedSite(caller, scope))
  if (statement.waitMs > 0) row.waitMs = roundMs(statement.waitMs)
  if (transaction) row.transaction = transaction.id
  if (masked !== text || mask.hidden.length > 0) row.masked = true
  if (!complete || call.converted || masked.length > MAX_TEXT) row.incomplete = true
  if (durationMs === undefined) row.pending = true
  if (call.streamed) row.streamed = true
  if (call.batched) row.batched = true
  return row
}
