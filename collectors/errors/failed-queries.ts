import type { CallSite, CollectorEvents } from '../../src/authoring/index.ts'

export interface FailedQuery {
  sql: string
  error: string
  site: CallSite | undefined
}

const MAX_KEPT = 100

export function noteQuery(
  state: { failedQueries?: FailedQuery[] },
  { sql, error, site }: CollectorEvents['db.query'],
): void {
  if (!error) return
  state.failedQueries ??= []
  if (state.failedQueries.length < MAX_KEPT) state.failedQueries.push({ sql, error, site })
}

/**
 * tRPC and oRPC leave only an error's text, so its statement is found by what that quotes: the SQL,
 * as Drizzle's does, or the database's message. If statements on several lines fit, none is chosen.
 */
export function siteQuotedIn(message: string, failed: FailedQuery[] = []): CallSite | undefined {
  const bySql = failed.filter(({ sql }) => message.includes(sql))
  const fitting = bySql.length > 0 ? bySql : failed.filter(({ error }) => message.includes(error))
  const first = fitting[0]?.site
  const agree = fitting.every(
    ({ site }) => site?.file === first?.file && site?.line === first?.line,
  )
  return agree ? first : undefined
}
