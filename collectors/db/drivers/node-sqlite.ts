import { basename } from 'node:path'
import { SQLITE_EXPLAIN, sqlitePlan } from '../explain/plans.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { connectionsBy } from '../record/connection.ts'
import { unknownDatabase } from './early-statement.ts'
import { hookDatabase, hookRunners, paramsOf } from './sync-sqlite.ts'

interface Prepared {
  sourceSQL: string
  all(...params: unknown[]): Record<string, unknown>[]
}

interface Database {
  prepare(sql: string): Prepared
  location?(): string | null
  close(): void
}

interface NodeSqlite {
  DatabaseSync: new (file: string) => Database
}

const owners = new WeakMap<Prepared, Database>()

const UNKNOWN = unknownDatabase('node:sqlite')

/** These throw for a closed database and a finalized statement, as the app's own call will. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

const connectionOf = connectionsBy((database: Database) => ({
  name: basename(attempt(() => database.location?.()) || ':memory:'),
  identity: database,
  driver: 'node:sqlite',
  dialect: 'sqlite',
  explain: (sql, params) =>
    sqlitePlan(database.prepare(SQLITE_EXPLAIN + sql).all(...[params].flat())),
}))

/**
 * Nothing announces that a built-in module is being imported, so it is loaded here, without the
 * warning that some versions of Node print for it.
 */
function load(): NodeSqlite | undefined {
  const { emitWarning } = process
  process.emitWarning = () => {}
  try {
    return process.getBuiltinModule?.('node:sqlite') as NodeSqlite | undefined
  } finally {
    process.emitWarning = emitWarning
  }
}

/** Each store has a prototype of its own, so one made before the hooks needs `watchDatabase`. */
export function hookTagStore(patches: DriverPatches, store: unknown): void {
  hookRunners<{ db?: Database } | undefined>(patches, store, (called, [strings, ...params]) => {
    if (!called?.db || !Array.isArray(strings)) return undefined
    return { connection: connectionOf(called.db), sql: strings.join('?'), params }
  })
}

/** Returns whether this Node has the module. */
export function hookNodeSqlite(patches: DriverPatches): boolean {
  const sqlite = load()
  if (!sqlite) return false
  const probe = new sqlite.DatabaseSync(':memory:')
  hookRunners<Prepared>(patches, probe.prepare('SELECT 1'), (statement, args) => {
    const sql = attempt(() => statement.sourceSQL)
    if (typeof sql !== 'string') return undefined
    const owner = owners.get(statement)
    return { connection: owner ? connectionOf(owner) : UNKNOWN, sql, params: paramsOf(args) }
  })
  patches.hook(probe, 'createTagStore', () => ({
    returned: (failure, store) => failure ?? hookTagStore(patches, store),
  }))
  hookDatabase(patches, probe, connectionOf, (prepared: Prepared, database: Database) => {
    owners.set(prepared, database)
  })
  probe.close()
  return true
}
