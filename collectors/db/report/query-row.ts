import type { Scope } from '../../../src/authoring.ts'
import type { DbQuery } from '../data.ts'
import { MAX_TEXT } from '../record/ledger.ts'
import type { Statement } from '../record/statement.ts'
import { type Runnable, runnable } from '../sql/runnable.ts'
import { ParamMask } from './masking.ts'

/** To the microsecond. */
export const rounded = (ms: number): number => Math.round(ms * 1000) / 1000

function maskParams({ params, analysis, call }: Statement, mask: ParamMask, scope: Scope): unknown {
  if (!params) return call.params
  const positions: number[] = []
  for (const { name, index } of analysis.placeholders) {
    if (name !== undefined && scope.isSecret(name)) positions.push(index)
  }
  return mask.apply(positions.length > 0 ? mask.applyAt(params.values, positions) : params.values)
}

function fill({ call, params }: Statement, values: unknown): Runnable {
  const { sql, connection, format } = call
  try {
    if (params && format) return { text: format(sql, values), complete: true }
    if (params) return runnable(sql, values, connection.dialect, connection.literal)
  } catch {
    // The driver refused these values too.
  }
  return { text: sql, complete: false }
}

export function maskedError(statement: Statement, scope: Scope): string {
  const mask = new ParamMask(scope)
  maskParams(statement, mask, scope)
  return mask.text(statement.error ?? '')
}

export function queryRow(
  statement: Statement,
  scope: Scope,
  origin: number,
  connection: number,
): DbQuery {
  const { call, error, durationMs, transaction } = statement
  const mask = new ParamMask(scope)
  const params = maskParams(statement, mask, scope)
  const { text, complete } = fill(statement, params)
  const masked = scope.mask(text)
  const row: DbQuery = {
    sql: call.sql,
    params,
    runnable: masked,
    durationMs: rounded(durationMs ?? 0),
    rows: statement.rows,
    error: error && mask.text(error),
    type: statement.analysis.type,
    startMs: rounded(statement.startedAt - origin),
    connection,
  }
  if (call.site) row.site = call.site
  if (statement.waitMs > 0) row.waitMs = rounded(statement.waitMs)
  if (transaction) row.transaction = transaction.id
  if (masked !== text || mask.hidden.length > 0) row.masked = true
  if (!complete || masked.length > MAX_TEXT) row.incomplete = true
  if (durationMs === undefined) row.pending = true
  if (call.streamed) row.streamed = true
  if (call.batched) row.batched = true
  return row
}
