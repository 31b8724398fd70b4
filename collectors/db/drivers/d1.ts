import { runtime } from '../../../src/runtime/index.ts'
import { SQLITE_EXPLAIN, sqlitePlan } from '../explain/plans.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import type { Connection } from '../record/connection.ts'
import type { Call } from '../record/statement.ts'
import { type D1Reply, hookReplies, outcomeOf, watchReply } from './d1-replies.ts'

interface Prepared {
  statement: string
  params: unknown[]
  bind(...params: unknown[]): Prepared
  all(): Promise<{ results: Record<string, unknown>[] }>
}

interface Database {
  prepare(sql: string): Prepared
  withSession?(): object
}

const UNKNOWN: Connection = { name: 'D1', driver: 'd1', dialect: 'sqlite' }
/** By database, session and statement, since the last two do not say which database is theirs. */
const connections = new WeakMap<object, Connection>()
/** For a statement that was prepared before the hooks. It is known if only one database is bound. */
let fallback = UNKNOWN

const connectionOf = (owner: object): Connection => connections.get(owner) ?? fallback

/** What the method returns belongs to the same database as what it was called on. */
function passConnection(patches: DriverPatches, instance: unknown, name: string): void {
  patches.hook<object>(instance, name, (owner) => ({
    returned: (failure, made) => failure ?? connections.set(made, connectionOf(owner)),
  }))
}

function describe(database: Database, name: string): Connection {
  async function explain(sql: string, params: unknown) {
    const statement = database.prepare(SQLITE_EXPLAIN + sql).bind(...(params as unknown[]))
    return sqlitePlan((await statement.all()).results)
  }
  return { ...UNKNOWN, name, identity: database, explain }
}

function statementOf({ statement, params = [] }: Prepared): Pick<Call, 'sql' | 'params'> {
  // `bind` has turned each blob into a list of its bytes.
  const values = params.map((value) => (Array.isArray(value) ? Uint8Array.from(value) : value))
  return { sql: String(statement), params: values }
}

function hookStatements(patches: DriverPatches, prepared: Prepared): void {
  for (const name of ['all', 'first', 'raw', 'run']) {
    patches.hook<Prepared>(prepared, name, (self, _args, callee) => {
      const log = patches.log()
      if (!log) return undefined
      const connection = connectionOf(self)
      const finish = begin(log, { ...statementOf(self), connection, site: siteOf(log, callee) })
      const sent = watchReply()
      const isReply = name === 'all' || name === 'run'
      return {
        returned: sent.stop,
        settled: (failure, result) =>
          finish(failure ? { failure } : outcomeOf(isReply ? result : sent.reply)),
      }
    })
  }
}

/** A database's `batch` calls that of a session. */
let isInBatch = false

/** D1 runs a batch as one transaction, and does not say which of its statements failed. */
function hookBatch(patches: DriverPatches, owner: object | undefined): void {
  patches.hook<object>(owner, 'batch', (session, [given], callee) => {
    const log = !isInBatch && Array.isArray(given) && given.length > 0 && patches.log()
    if (!log) return undefined
    const connection = { ...connectionOf(session) }
    const site = siteOf(log, callee)
    const calls = (given as Prepared[]).map((each) => ({ ...statementOf(each), connection, site }))
    const start = performance.now()
    isInBatch = true
    return {
      returned() {
        isInBatch = false
      },
      settled(failure, replies?: D1Reply[]) {
        const durationMs = (performance.now() - start) / calls.length
        log.atomically(connection, !failure, () => {
          for (const [at, call] of calls.entries()) {
            const outcome = { ...outcomeOf(replies?.[at]), durationMs, failure }
            log.add({ ...call, startedAt: start + at * durationMs, batched: true }, outcome)
          }
        })
      },
    }
  })
}

function hookExec(patches: DriverPatches, database: Database): void {
  patches.hook<Database>(database, 'exec', (self, [sql], callee) => {
    const log = patches.log()
    if (!log || typeof sql !== 'string') return undefined
    const call = { connection: connectionOf(self), sql, params: [], site: siteOf(log, callee) }
    const finish = begin(log, call)
    return { settled: (failure) => finish({ failure }) }
  })
}

/** Hooks the D1 databases that are bound to this Worker, if it is one. */
export function hookD1(patches: DriverPatches): void {
  const databases = runtime.bindingsOf?.('D1Database') ?? new Map()
  for (const [database, name] of databases as Map<Database, string>) {
    const connection = describe(database, name)
    connections.set(database, connection)
    fallback = databases.size === 1 ? connection : UNKNOWN
    // Preparing a statement and opening a session send nothing.
    const prepared = database.prepare('SELECT 1')
    const session = database.withSession?.()
    for (const owner of [database, session]) {
      passConnection(patches, owner, 'prepare')
      hookBatch(patches, owner)
    }
    passConnection(patches, database, 'withSession')
    passConnection(patches, prepared, 'bind')
    hookStatements(patches, prepared)
    hookReplies(patches, session)
    hookExec(patches, database)
  }
}
