import type { Scope } from '../../../src/authoring/index.ts'
import { roundMs } from '../../../src/authoring/internal.ts'
import type { DbData, DbFinding, DbTotal } from '../data.ts'
import { MAX_SQL_LENGTH } from '../record/groups.ts'
import type { Finding } from '../record/patterns.ts'
import type { QueryTotals } from '../record/totals.ts'
import { maskedError, queryRow } from './query-row.ts'

const MAX_SHAPES = 500
const MAX_FINDINGS_OF_A_TYPE = 50
const FINDING_ORDER: DbFinding['type'][] = ['failed', 'n+1', 'slow', 'duplicate']

export const NO_QUERIES: DbData = {
  count: 0,
  durationMs: 0,
  waitMs: 0,
  failed: 0,
  omitted: 0,
  omittedShapes: 0,
  omittedFindings: 0,
  types: {},
  connections: [],
  findings: [],
  shapes: [],
  transactions: [],
  queries: [],
}

const total = ({ count, durationMs }: DbTotal): DbTotal => ({
  count,
  durationMs: roundMs(durationMs),
})

const byCount = (a: DbTotal, b: DbTotal): number => b.count - a.count || b.durationMs - a.durationMs

/** A text that was cut may end in the middle of a secret. */
function maskIfCut(text: string, scope: Scope): string {
  return text.length < MAX_SQL_LENGTH ? text : `${scope.mask(text, { cut: true })}…`
}

function findingRow(finding: Finding, scope: Scope): DbFinding {
  const { type, sql, site, callers, first, ids } = finding
  return {
    type,
    sql: maskIfCut(sql, scope),
    ...total(finding),
    ...(site && { site }),
    ...(site && callers.length > 0 && { callers }),
    ...(type === 'failed' && first && { error: maskedError(first, scope) }),
    queries: [...ids],
  }
}

export function report(totals: QueryTotals, scope: Scope): DbData {
  const databases = [...totals.databases.values()]
  const shapes = [...totals.patterns.shapes.values()].sort(byCount)
  const found = totals.patterns.findings().sort(byCount)
  const findings = FINDING_ORDER.flatMap((type) =>
    found.filter((finding) => finding.type === type).slice(0, MAX_FINDINGS_OF_A_TYPE),
  )
  return {
    count: totals.count,
    durationMs: roundMs(totals.durationMs),
    waitMs: roundMs(totals.waitMs),
    failed: totals.failed,
    omitted: totals.count - totals.listed.length,
    omittedShapes: Math.max(shapes.length - MAX_SHAPES, 0),
    omittedFindings: found.length - findings.length,
    types: Object.fromEntries(Object.entries(totals.types).map(([type, of]) => [type, total(of)])),
    connections: databases.map((database) => ({ ...database, ...total(database) })),
    findings: findings.map((finding) => findingRow(finding, scope)),
    shapes: shapes.slice(0, MAX_SHAPES).map(({ shape, count, durationMs }) => ({
      shape: maskIfCut(shape, scope),
      count,
      durationMs: roundMs(durationMs),
    })),
    transactions: totals.transactions.listed.map((each) => ({
      outcome: each.outcome,
      ...total(each),
    })),
    queries: totals.listed.map((statement) =>
      queryRow(statement, scope, totals.requestStart, databases.indexOf(statement.database)),
    ),
  }
}
