import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin, finishOnResult } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import type { Observer } from '../hooks/wrapper.ts'
import { type Connection, connectionsBy } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call, Outcome } from '../record/statement.ts'
import { type Client, explainLibsql, type ResultSet } from './libsql-explain.ts'
import { observeLocal } from './libsql-timing.ts'

/** A client, or one of its transactions. */
type Runner = object

const BEGIN: Record<string, string> = {
  write: 'BEGIN IMMEDIATE',
  read: 'BEGIN TRANSACTION READONLY',
  deferred: 'BEGIN DEFERRED',
}

const transactions = new WeakMap<Runner, Connection>()
/** A remote transaction's `execute` calls its own `batch`. */
let nested = false

const clientConnection = connectionsBy((client: Client) => ({
  name: `libsql (${client.protocol})`,
  identity: client,
  driver: '@libsql/client',
  dialect: 'sqlite',
  ...(client.protocol === 'file' && { freeAt: 0 }),
  explain: (sql, args) => explainLibsql(client, sql, args),
}))

const connectionOf = (runner: Runner): Connection =>
  transactions.get(runner) ?? clientConnection(runner as Client)

/** `executeMultiple` has no result. */
function rowsOf(result: ResultSet | undefined): number | undefined {
  return result?.columns.length ? result.rows.length : result?.rowsAffected
}

function statementOf(given: unknown, args?: unknown): { sql: string; params: unknown } | undefined {
  if (Array.isArray(given)) return statementOf(given[0], given[1])
  if (typeof given === 'string') return { sql: given, params: args ?? [] }
  const { sql, args: own } = Object(given)
  return typeof sql === 'string' ? { sql, params: own ?? [] } : undefined
}

function outermost(observer: Observer): Observer {
  nested = true
  return {
    ...observer,
    returned(failure, result) {
      nested = false
      observer.returned?.(failure, result)
    },
  }
}

/** The driver gives one time for the whole batch, and runs nothing after a failed statement. */
function addBatch(
  log: QueryLog,
  calls: Call[],
  startedAt: number,
  failure: Outcome['failure'],
  results?: ResultSet[],
): void {
  const failedAt: unknown = failure && Object(failure.thrown).statementIndex
  const ran = typeof failedAt === 'number' ? calls.slice(0, failedAt + 1) : calls
  const durationMs = (performance.now() - startedAt) / ran.length
  ran.forEach((call, at) => {
    const failed = typeof failedAt !== 'number' || at === failedAt
    log.add(
      { ...call, startedAt: startedAt + at * durationMs, batched: true },
      { durationMs, rows: rowsOf(results?.[at]), failure: failed ? failure : undefined },
    )
  })
}

function hookRunner(patches: DriverPatches, prototype: unknown): void {
  for (const name of ['execute', 'executeMultiple']) {
    patches.hook<Runner>(prototype, name, (runner, args, callee) => {
      const log = patches.log()
      const statement = log && runner && statementOf(args[0], args[1])
      if (!statement) return undefined
      const { sql, params } = statement
      const call = { connection: connectionOf(runner), sql, params, site: siteOf(log, callee) }
      if (call.connection.freeAt !== undefined) return outermost(observeLocal(log, call, rowsOf))
      return outermost({ settled: finishOnResult(begin(log, call), rowsOf) })
    })
  }
  for (const name of ['batch', 'migrate']) {
    patches.hook<Runner>(prototype, name, (runner, [given], callee) => {
      const log = nested || !runner || !Array.isArray(given) ? undefined : patches.log()
      if (!log) return undefined
      const inTransaction = transactions.has(runner)
      const connection = inTransaction ? connectionOf(runner) : { ...connectionOf(runner) }
      const site = siteOf(log, callee)
      const calls = (given as unknown[]).map((each) => ({
        ...(statementOf(each) ?? { sql: '', params: [] }),
        connection,
        site,
      }))
      const startedAt = performance.now()
      return {
        settled(failure, results) {
          const add = (): void => addBatch(log, calls, startedAt, failure, results)
          if (inTransaction || calls.length === 0) add()
          else log.atomically(connection, !failure, add)
        },
      }
    })
  }
}

function hookTransaction(patches: DriverPatches, prototype: Runner): void {
  hookRunner(patches, prototype)
  const endings = { commit: 'COMMIT', rollback: 'ROLLBACK', close: 'ROLLBACK' }
  const ended = new WeakSet<Runner>()
  for (const [name, sql] of Object.entries(endings)) {
    patches.hook<Runner>(prototype, name, (runner, _args, callee) => {
      const log = patches.log()
      // Closing a transaction that has ended sends nothing.
      if (!log || !transactions.has(runner) || ended.has(runner)) return undefined
      ended.add(runner)
      const call = { connection: connectionOf(runner), sql, params: [], site: siteOf(log, callee) }
      return { settled: finishOnResult(begin(log, call)) }
    })
  }
}

/** Hooks one of the three client classes: local, HTTP or websocket. */
export function hookLibsql(patches: DriverPatches, prototype: unknown): void {
  hookRunner(patches, prototype)
  patches.hook<Client>(prototype, 'transaction', (client, [mode], callee) => {
    if (!client) return undefined
    const log = patches.log()
    const site = log && siteOf(log, callee)
    const startedAt = performance.now()
    return {
      settled(failure, opened?: Runner) {
        const connection = { ...clientConnection(client) }
        if (opened) {
          transactions.set(opened, connection)
          hookTransaction(patches, opened)
        }
        const sql = BEGIN[mode ?? 'write'] ?? 'BEGIN'
        log?.add({ connection, sql, params: [], site, startedAt }, { failure })
      },
    }
  })
}
