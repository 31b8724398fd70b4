import { contain, warnOnce } from '../../src/authoring/internal.ts'
import { siteOf } from './hooks/origin.ts'
import type { Connection } from './record/connection.ts'
import { currentLog } from './record/query-log.ts'

export interface RecordedQuery {
  sql: string
  /** A list, or an object of named parameters. */
  params?: readonly unknown[] | Record<string, unknown> | undefined
  durationMs?: number | undefined
  /** Returned or changed. */
  rows?: number | null | undefined
  /** What was thrown, if it failed. */
  error?: unknown
  /** How to read and quote it. Default: `postgres` if it has a `$1`, and otherwise `sqlite`. */
  dialect?: 'postgres' | 'mysql' | 'sqlite' | undefined
  /** The name under which the panel totals it. Default `database`. */
  connection?: string | undefined
}

const DIALECTS = ['postgres', 'mysql', 'sqlite']

function faultOf(query: RecordedQuery): string | undefined {
  if (typeof query?.sql !== 'string') {
    return 'recordQuery needs the statement as text: recordQuery({ sql, params }).'
  }
  if (query.dialect === undefined || DIALECTS.includes(query.dialect)) return undefined
  return `The dialect given to recordQuery must be one of ${DIALECTS.join(', ')}.`
}

function connectionOf({ sql, dialect, connection }: RecordedQuery): Connection {
  const name = String(connection ?? 'database')
  return {
    name,
    session: name,
    driver: 'recordQuery',
    dialect: dialect ?? (/\$1\b/.test(sql) ? 'postgres' : 'sqlite'),
  }
}

/**
 * Adds a statement that has finished to the current request, for a driver that Lantern does not
 * know. Outside a profiled request it does nothing.
 * @example
 * const started = performance.now()
 * const rows = await client.run(sql, params)
 * recordQuery({ sql, params, durationMs: performance.now() - started, rows: rows.length })
 */
export function recordQuery(query: RecordedQuery): void {
  contain('db', () => record(query))
}

function record(query: RecordedQuery): void {
  const log = currentLog()
  if (!log) return
  const fault = faultOf(query)
  if (fault) {
    // Thrown, it would fail a request that works while Lantern is off.
    warnOnce(`A statement was not recorded. ${fault}`)
    return
  }
  const { sql, params = [], rows, error } = query
  const durationMs = Number.isFinite(query.durationMs) ? Math.max(query.durationMs ?? 0, 0) : 0
  const startedAt = performance.now() - durationMs
  log.add(
    { connection: connectionOf(query), sql, params, site: siteOf(log, recordQuery), startedAt },
    {
      durationMs,
      rows: Number.isFinite(rows) ? rows : null,
      failure: error == null ? undefined : { thrown: error },
    },
  )
}
