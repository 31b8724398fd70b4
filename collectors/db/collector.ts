import { type Collector, defineCollector, type Scope } from '../../src/authoring/index.ts'
import { constant, contain, givesOwnData, needsNoMasking } from '../../src/authoring/internal.ts'
import type { DbData } from './data.ts'
import { hookDrivers, hookPending, unreadLibraries } from './discovery/install.ts'
import { explain } from './explain/action.ts'
import { cacheStatements } from './explain/statement-cache.ts'
import { dbFindings } from './findings.ts'
import { type DbCollectorOptions, settingsFrom } from './options.ts'
import { QueryLog } from './record/query-log.ts'
import { dbEntry } from './report/entry.ts'
import { NO_QUERIES, report } from './report/report.ts'

const noQueries = constant(NO_QUERIES)

function collect(_c: unknown, state: unknown, scope: Scope): DbData {
  const { totals } = state as QueryLog
  if (totals) cacheStatements(scope.id, totals)
  const data = totals ? report(totals, scope) : NO_QUERIES
  const unread = contain('db', () => unreadLibraries(data.connections))
  if (unread?.length) return { ...data, unread }
  return totals ? data : noQueries(scope)
}

/**
 * Every SQL statement with its values, time and call site, and the N+1s, duplicates, slow and
 * failed statements among them. It finds the app's drivers by itself.
 * @example lantern({ collectors: { db: dbCollector({ slowMs: 20, nPlusOne: 10 }) } })
 */
export function dbCollector(
  options: DbCollectorOptions = {},
): Collector<DbData, unknown, 'http' | 'job' | 'cli'> {
  const settings = settingsFrom(options)
  return defineCollector({
    name: 'db',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: hookDrivers,
    start(_c, scope): unknown {
      hookPending()
      return new QueryLog(scope, settings)
    },
    collect: givesOwnData(collect, ['params']),
    findings: dbFindings,
    entry: needsNoMasking(dbEntry),
    facts: ({ count, findings }) => ({
      queries: count,
      nPlusOne: findings.filter(({ type }) => type === 'n+1').length,
    }),
    actions: { explain },
  })
}
