import { type Method, wrapOnInstance } from '../../patching/patches.ts'
import { hookConstruction } from '../hooks/built.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin, bindContext } from '../hooks/observe.ts'
import { builtAt, withOrigin } from '../hooks/origin.ts'
import { wrap } from '../hooks/wrapper.ts'
import type { Connection } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Outcome } from '../record/statement.ts'
import { postgresUtcLiteral } from '../sql/literals.ts'
import { explainBunSql, type Options, type SqlClass } from './bun-sql-explain.ts'

// A query of `Bun.sql` asks its adapter for a handle, with its final text and values. The pool runs
// that handle on a connection, and the query's `resolve` or `reject` is called with the outcome.

interface Adapter {
  connectionInfo: Options
}

/** For each handle of a profiled request, the function that ends its statement. */
const ends = new WeakMap<object, Method>()
const connections = new WeakMap<object, Connection>()

/** A query keeps its parts under symbols of Bun's own. */
function partOf(query: object, name: string): object {
  const key = Object.getOwnPropertySymbols(query).find(({ description }) => description === name)
  return Object(key && Reflect.get(query, key))
}

function connectionOf(Client: SqlClass, options: Options, session: object): Connection {
  const isPostgres = options.adapter === 'postgres'
  const connection: Connection = connections.get(session) ?? {
    name: `${options.hostname}:${options.port}/${options.database}`,
    session,
    driver: 'Bun SQL',
    dialect: isPostgres ? 'postgres' : 'mysql',
    ...(isPostgres && { literal: postgresUtcLiteral }),
    freeAt: 0,
    explain: (text, values) => explainBunSql(Client, options, text, values),
  }
  connections.set(session, connection)
  return connection
}

function follow(
  log: QueryLog,
  handle: object,
  statement: { sql: string; params: unknown },
  connect: (session: object) => Connection,
): void {
  const queuedAt = performance.now()
  let finish: ((outcome: Outcome) => void) | undefined
  const start = (session: object, query: object) => {
    log.waited(session, performance.now() - queuedAt)
    return begin(log, {
      ...statement,
      connection: connect(session),
      site: builtAt.get(query)?.site,
    })
  }
  wrapOnInstance(handle, 'run', (run) =>
    wrap(run, (_handle, [session, query]) => {
      finish ??= start(session, query)
      return undefined
    }),
  )
  const end = (query: object, outcome: Outcome): void => {
    // It was never sent if there was no connection to be had.
    finish ??= start(handle, query)
    finish(outcome)
  }
  ends.set(handle, bindContext(end))
}

/** The SQLite adapter runs on bun:sqlite, whose hooks lack only the user's line. */
function passSite(handle: object): void {
  wrapOnInstance(
    handle,
    'run',
    (run) =>
      function (this: unknown, ...args) {
        const origin = builtAt.get(args[1])
        const send = (): unknown => run.apply(this, args)
        return origin ? withOrigin({ ...origin }, send) : send()
      },
  )
}

/** Returns whether this runtime has it. */
export function hookBunSql(patches: DriverPatches): boolean {
  const Client = (process.getBuiltinModule?.('bun') as { SQL?: SqlClass } | undefined)?.SQL
  if (!Client) return false
  for (const adapter of ['postgres', 'mysql', 'sqlite']) {
    // A client connects for its first query, and this query is never awaited.
    const probe = new Client({ adapter, ...(adapter === 'sqlite' && { filename: ':memory:' }) })
    const query = probe.unsafe('')
    const pool = partOf(query, 'adapter')
    if (!('createQueryHandle' in pool)) throw new Error('This version of Bun is not known.')
    patches.hook<Adapter>(pool, 'createQueryHandle', ({ connectionInfo }, [sql, params]) => ({
      returned(failure, handle) {
        const log = failure ? undefined : patches.log()
        if (!log) return
        if (connectionInfo.adapter === 'sqlite') return passSite(handle)
        const connect = (session: object) => connectionOf(Client, connectionInfo, session)
        follow(log, handle, { sql, params: params ?? [] }, connect)
      },
    }))
    hookOutcomes(patches, query)
    hookConstruction(patches, query)
    probe.close().catch(() => {})
  }
  return true
}

function hookOutcomes(patches: DriverPatches, sample: object): void {
  const end = (query: object, outcome: Outcome): undefined =>
    void ends.get(partOf(query, 'handle'))?.(query, outcome)
  patches.hook<object>(sample, 'resolve', (query, [result]) =>
    end(query, { rows: result?.affectedRows || result?.count }),
  )
  patches.hook<object>(sample, 'reject', (query, [thrown]) => end(query, { failure: { thrown } }))
}
