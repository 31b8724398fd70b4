import { basename } from 'node:path'
import { type Method, wrapOnInstance } from '../../patching/patches.ts'
import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin, finishOnResult } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Hook, wrap } from '../hooks/wrapper.ts'
import { type Connection, connectionsBy, type Explain, Refusal } from '../record/connection.ts'
import {
  followSettings,
  requireSettings,
  type Settings,
  settingsKey,
} from '../record/session-settings.ts'
import type { Call, Outcome } from '../record/statement.ts'
import { postgresUtcLiteral } from '../sql/literals.ts'
import { type Serializers, watchSerializers } from './pglite-values.ts'

interface Result {
  rows: unknown[][]
  affectedRows?: number
}

interface Database {
  dataDir?: string
  ready: boolean
  waitReady: Promise<void>
  serializers?: Serializers
  sql: Method
  isInTransaction(): boolean
  query(sql: string, params: unknown, options: object): Promise<Result>
}

interface Transaction {
  closed: boolean
  query(sql: string, params: unknown): Promise<Result>
}

function explainOn(database: Database, settings: Settings): Explain {
  return async (sql, params) => {
    if (database.isInTransaction()) {
      throw new Refusal('PGlite has one connection, and a transaction is open on it. Try again.')
    }
    requireSettings(database, settings)
    const { rows } = await database.query(POSTGRES_EXPLAIN + sql, params, { rowMode: 'array' })
    return postgresPlan(rows[0]?.[0])
  }
}

const connectionOf = connectionsBy((database: Database) => {
  const connection: Connection = {
    name: basename(database.dataDir ?? '') || ':memory:',
    identity: database,
    driver: 'PGlite',
    dialect: 'postgres',
    literal: postgresUtcLiteral,
    freeAt: 0,
    explain: explainOn(database, []),
  }
  // Starting takes seconds, which its first statement spends waiting.
  const free = (): void => {
    connection.freeAt = performance.now()
  }
  if (!database.ready) database.waitReady?.then(free, free)
  return connection
})

/** A `Connection` for one transaction, so that statements queued behind it are not counted in it. */
function sessionOn(database: Database): Connection {
  const shared = connectionOf(database)
  return {
    ...shared,
    get freeAt() {
      return shared.freeAt ?? 0
    },
    set freeAt(at) {
      shared.freeAt = at
    },
  }
}

function rowsOf(result: Result | Result[]): number | null {
  if (Array.isArray(result)) return null
  return result.rows.length || (result.affectedRows ?? 0)
}

function recording<Runner>(
  patches: DriverPatches,
  connectionFor: (runner: Runner) => Connection,
): Hook<Runner> {
  return (runner, [sql, params, options], callee) => {
    if (!runner || typeof sql !== 'string') return undefined
    const connection = connectionFor(runner)
    const database = connection.identity as Database
    const statement = { sql, params: Array.isArray(params) ? params : [] }
    const settings = followSettings(database, statement, 'postgres')
    const log = patches.log()
    if (!log) return undefined
    const call: Call = {
      ...statement,
      connection,
      site: siteOf(log, callee),
      schema: settingsKey(settings),
      explain: explainOn(database, settings),
    }
    const settled = finishOnResult(begin(log, call), rowsOf)
    if (statement.params.length === 0) return { settled }
    const watched = watchSerializers(options, database.serializers, () => {
      call.converted = true
    })
    return { args: [sql, params, watched], settled }
  }
}

/** PGlite sends BEGIN and COMMIT by a private method, so they are inferred from the callback's run. */
function hookTransactions(patches: DriverPatches, prototype: unknown): void {
  patches.hook<Database>(prototype, 'transaction', (database, [work], callee) => {
    const log = patches.log()
    if (!log || !database || typeof work !== 'function') return undefined
    const site = siteOf(log, callee)
    const connection = sessionOn(database)
    const hook = recording(patches, () => connection)
    let startedAt = performance.now()
    let last = 'BEGIN'
    const add = (sql: string, outcome: Outcome): void => {
      followSettings(database, { sql, params: [] }, 'postgres')
      log.add({ connection, sql, params: [], site, startedAt }, outcome)
    }

    const inside = wrap(work, (_self, args) => {
      const [handle] = args as [Transaction]
      add('BEGIN', {})
      for (const name of ['query', 'exec'])
        wrapOnInstance(handle, name, (method) => wrap(method, hook))
      // The database's own `sql` is the same, but goes through `query`, where it is seen.
      wrapOnInstance(handle, 'sql', () => database.sql.bind(handle))
      return {
        settled(failure) {
          last = failure || handle.closed ? 'ROLLBACK' : 'COMMIT'
          startedAt = performance.now()
        },
      }
    })
    return {
      args: [inside],
      settled: (failure) => add(last, { failure: last === 'ROLLBACK' ? undefined : failure }),
    }
  })
}

export function hookPglite(patches: DriverPatches, prototype: unknown): void {
  for (const name of ['query', 'exec']) {
    patches.hook(prototype, name, recording(patches, connectionOf))
  }
  hookTransactions(patches, prototype)
}
