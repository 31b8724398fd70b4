import {
  type CallSite,
  type CollectorEvents,
  collectorState,
  type Scope,
} from '../../../src/authoring/index.ts'
import {
  callSiteWithCallers,
  maskerOf,
  noteErrorSite,
  noteFailedQuery,
} from '../../../src/authoring/internal.ts'
import type { DbSettings } from '../options.ts'
import { analyze } from '../sql/analysis.ts'
import { bindingsOf } from '../sql/columns.ts'
import { isNamedSet } from '../sql/runnable.ts'
import type { Connection } from './connection.ts'
import { keepParams } from './params.ts'
import { type Call, messageOf, type Outcome, type Statement } from './statement.ts'
import { QueryTotals } from './totals.ts'

/** A wait shorter than this would only clutter the waterfall. */
const VISIBLE_WAIT_MS = 1
const PREVIEW = { bytes: 4000, stringLength: 500, breadth: 100 }

export type Callee = (...args: never[]) => unknown

/** The `db` collector's state for one request: what the drivers' hooks report to. */
export class QueryLog {
  readonly scope: Scope
  readonly settings: DbSettings
  /** Made for the first statement, so that a request with none costs next to nothing. */
  totals: QueryTotals | undefined
  #waits: WeakMap<object, number> | undefined

  constructor(scope: Scope, settings: DbSettings) {
    this.scope = scope
    this.settings = settings
  }

  /** The user's line below `callee` on the stack. */
  site(callee: Callee): CallSite | undefined {
    return this.settings.callSites ? callSiteWithCallers(callee) : undefined
  }

  /** A pool gave the request a driver's client. Its next statement there carries the wait. */
  waited(session: object, ms: number): void {
    this.#waits ??= new WeakMap()
    this.#waits.set(session, (this.#waits.get(session) ?? 0) + ms)
  }

  begin(call: Call): Statement {
    const totals = this.#open()
    const { connection, sql } = call
    const analysis = analyze(sql, connection.dialect)
    const params = keepParams(call.params)
    const mask = maskerOf(this.scope).forStatement(isNamedSet)
    // This also makes the secrets among them known, whether or not the statement is listed.
    const masked = mask.named(
      params ? params.values : call.params,
      bindingsOf(sql, connection.dialect, analysis),
    )
    // From here on the app's own list is not held.
    call.params = params ? params.values : this.scope.capture(masked, PREVIEW)
    const listed = totals.reserve(sql.length, params?.fingerprint.length ?? PREVIEW.bytes)
    const waitMs = this.#waits?.get(connection.session as object) ?? 0
    this.#waits?.delete(connection.session as object)
    const statement: Statement = {
      id: totals.count,
      call,
      analysis,
      params,
      mask: params ? undefined : mask,
      listed,
      startedAt: 0,
      waitMs,
      durationMs: undefined,
      rows: null,
      error: null,
      database: totals.databaseOf(connection),
      transaction: totals.transactions.join(connection, analysis.step, listed),
      shape: undefined,
      groups: [],
    }
    totals.began(statement)
    this.scope.update()
    // Last, so that none of the above counts as the database's time.
    statement.startedAt = call.startedAt ?? performance.now()
    return statement
  }

  /** Call it in the async context of the code that ran the statement. Only the first call counts. */
  end(statement: Statement, outcome: Outcome): void {
    const now = performance.now()
    if (statement.durationMs !== undefined) return
    const { connection, sql, params, site } = statement.call
    if (connection.freeAt !== undefined) {
      const timed = outcome.durationMs !== undefined
      const queuedMs = timed ? 0 : Math.max(connection.freeAt - statement.startedAt, 0)
      statement.waitMs += queuedMs
      statement.startedAt += queuedMs
      connection.freeAt = now
    }
    const durationMs = outcome.durationMs ?? now - statement.startedAt
    const error = outcome.failure ? messageOf(outcome.failure.thrown) : null
    const rows = outcome.rows ?? null
    noteErrorSite(outcome.failure?.thrown, site)
    if (error)
      noteFailedQuery(this.scope, { sql, message: error, thrown: outcome.failure?.thrown, site })
    statement.durationMs = durationMs
    statement.error = error
    statement.rows = rows
    if (outcome.rowsRead !== undefined) statement.rowsRead = outcome.rowsRead
    const totals = this.#open()
    totals.ended(statement)

    const { scope } = this
    const { id, waitMs } = statement
    const startMs = statement.startedAt - totals.requestStart
    if (waitMs >= VISIBLE_WAIT_MS) {
      const wait = { category: 'wait', startMs: startMs - waitMs, durationMs: waitMs }
      scope.span('Waiting for a connection', wait)
    }
    scope.span(sql, { category: 'db', startMs, durationMs })
    const event: CollectorEvents['db.query'] = { id, sql, params, durationMs, rows, error }
    if (site) event.site = site
    scope.emit('db.query', event)
    scope.update()
  }

  /** For a statement that is known only once it is over. */
  add(call: Call, outcome: Outcome): void {
    this.end(this.begin(call), outcome)
  }

  /** Groups the statements that `record` adds: a batch that the driver wrapped in a transaction. */
  atomically(connection: Connection, committed: boolean, record: () => void): void {
    const totals = this.#open()
    totals.transactions.open(connection, totals.reserve(0, 0))
    record()
    totals.transactions.close(connection, committed ? 'committed' : 'rolled back')
  }

  #open(): QueryTotals {
    this.totals ??= new QueryTotals(this.settings, performance.now() - this.scope.now())
    return this.totals
  }
}

/** The log of the request being profiled, whichever `dbCollector()` made it. */
export function currentLog(): QueryLog | undefined {
  const log = collectorState<Partial<QueryLog>>('db')
  // An app may have a collector of its own under this name. `instanceof` would fail after a reload.
  return typeof log?.atomically === 'function' ? (log as QueryLog) : undefined
}
