import { observePromise, observeSync, settled } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import type { Method, Patches } from '../hooks/patches.ts'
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

const rowsOf = ({ columns, rows, rowsAffected }: ResultSet): number =>
  columns.length > 0 ? rows.length : rowsAffected

function statementOf(given: unknown, args?: unknown): { sql: string; params: unknown } | undefined {
  if (Array.isArray(given)) return statementOf(given[0], given[1])
  if (typeof given === 'string') return { sql: given, params: args ?? [] }
  const { sql, args: own } = Object(given)
  return typeof sql === 'string' ? { sql, params: own ?? [] } : undefined
}

function outermost(original: Method, runner: Runner, args: unknown[]): Promise<never> {
  nested = true
  try {
    return original.apply(runner, args)
  } finally {
    nested = false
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
    const result = results?.[at]
    const failed = typeof failedAt !== 'number' || at === failedAt
    log.add(
      { ...call, startedAt: startedAt + at * durationMs, batched: true },
      { durationMs, rows: result && rowsOf(result), failure: failed ? failure : undefined },
    )
  })
}

function hookRunner(patches: Patches, prototype: unknown): void {
  for (const name of ['execute', 'executeMultiple']) {
    patches.method<Runner>(prototype, name, (original) => {
      return function execute(...args) {
        const log = patches.log()
        const statement = log && this && statementOf(args[0], args[1])
        if (!statement) return original.apply(this, args)
        const { sql, params } = statement
        const call = { connection: connectionOf(this), sql, params, site: siteOf(log, execute) }
        const observe = call.connection.freeAt === undefined ? observePromise : observeLocal
        return observe(log, call, () => outermost(original, this, args), rowsOf)
      }
    })
  }
  for (const name of ['batch', 'migrate']) {
    patches.method<Runner>(prototype, name, (original) => {
      return function batch(...args) {
        const [given] = args
        const log = nested || !this || !Array.isArray(given) ? undefined : patches.log()
        if (!log) return original.apply(this, args)
        const inTransaction = transactions.has(this)
        const connection = inTransaction ? connectionOf(this) : { ...connectionOf(this) }
        const site = siteOf(log, batch)
        const calls = (given as unknown[]).map((each) => ({
          ...(statementOf(each) ?? { sql: '', params: [] }),
          connection,
          site,
        }))
        const startedAt = performance.now()
        return settled<ResultSet[]>(original.apply(this, args), (failure, results) => {
          const add = (): void => addBatch(log, calls, startedAt, failure, results)
          if (inTransaction || calls.length === 0) add()
          else log.atomically(connection, !failure, add)
        })
      }
    })
  }
}

function hookTransaction(patches: Patches, transaction: Runner): void {
  hookRunner(patches, transaction)
  const endings = { commit: 'COMMIT', rollback: 'ROLLBACK', close: 'ROLLBACK' }
  const ended = new WeakSet<Runner>()
  for (const [name, sql] of Object.entries(endings)) {
    patches.method<Runner>(transaction, name, (original) => {
      return function end(...args) {
        const log = patches.log()
        // Closing a transaction that has ended sends nothing.
        if (!log || !transactions.has(this) || ended.has(this)) return original.apply(this, args)
        ended.add(this)
        const call = { connection: connectionOf(this), sql, params: [], site: siteOf(log, end) }
        const observe = name === 'close' ? observeSync : observePromise
        return observe(log, call, () => original.apply(this, args))
      }
    })
  }
}

/** Hooks one of the three client classes: local, HTTP or websocket. */
export function hookLibsql(patches: Patches, prototype: unknown): void {
  hookRunner(patches, prototype)
  patches.method<Client>(prototype, 'transaction', (original) => {
    return function transaction(...args) {
      const log = patches.log()
      const site = log && siteOf(log, transaction)
      const startedAt = performance.now()
      return settled<Runner>(original.apply(this, args), (failure, opened) => {
        if (!this) return
        const connection = { ...clientConnection(this) }
        if (opened) {
          transactions.set(opened, connection)
          hookTransaction(patches, opened)
        }
        const sql = BEGIN[args[0] ?? 'write'] ?? 'BEGIN'
        log?.add({ connection, sql, params: [], site, startedAt }, { failure })
      })
    }
  })
}
