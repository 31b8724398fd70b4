import { basename } from 'node:path'
import { SQLITE_EXPLAIN, sqlitePlan } from '../explain/plans.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { connectionsBy } from '../record/connection.ts'
import { hookDatabase, hookRunners, paramsOf } from './sync-sqlite.ts'

interface Prepared {
  source: string
  database: Database
  all(...params: unknown[]): Record<string, unknown>[]
}

export interface Database {
  name: string
  prepare(sql: string): Prepared
  close(): void
}

type DatabaseClass = new (file: string) => Database

const bound = new WeakMap<Prepared, unknown[]>()

const connectionOf = connectionsBy((database: Database) => ({
  name: basename(String(database.name || ':memory:')),
  identity: database,
  session: database,
  driver: 'better-sqlite3',
  dialect: 'sqlite',
  // SQLite only compiles the statement for this, so it takes no part in an open transaction.
  explain: (sql, params) =>
    sqlitePlan(database.prepare(SQLITE_EXPLAIN + sql).all(...[params].flat())),
}))

function hookStatements(patches: DriverPatches, prepared: Prepared): void {
  hookRunners<Prepared | undefined>(patches, prepared, (statement, args) => {
    if (!statement?.database) return undefined
    const params = paramsOf(args.length > 0 ? args : (bound.get(statement) ?? args))
    return { connection: connectionOf(statement.database), sql: statement.source, params }
  })
  patches.hook<Prepared>(prepared, 'bind', (statement, args) => ({
    returned: (failure) => failure ?? bound.set(statement, args),
  }))
}

export function hookBetterSqlite3(patches: DriverPatches, database: Database): void {
  let hooked: unknown
  // Each native binding has a statement class of its own, reached only through a statement.
  const onPrepared = (prepared: Prepared): void => {
    if (Object.getPrototypeOf(prepared) === hooked) return
    hooked = Object.getPrototypeOf(prepared)
    hookStatements(patches, prepared)
  }
  hookDatabase(patches, database, connectionOf, onPrepared)
  // For the statements that the app has prepared already.
  let probe: Database | undefined
  try {
    probe = new (database.constructor as DatabaseClass)(':memory:')
    probe.prepare('SELECT 1')
  } catch {
    // The app has a binding of its own, which its next `prepare` will show.
  } finally {
    probe?.close()
  }
}
