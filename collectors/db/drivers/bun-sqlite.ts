import { basename } from 'node:path'
import { processWide } from '../../../src/authoring/internal.ts'
import { wrapOnInstance } from '../../patching/patches.ts'
import { SQLITE_EXPLAIN, sqlitePlan } from '../explain/plans.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin, finishOnResult, type RowCount } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Observer, wrap } from '../hooks/wrapper.ts'
import { connectionsBy } from '../record/connection.ts'
import type { Callee } from '../record/query-log.ts'
import { LITERALS, type Literal } from '../sql/literals.ts'
import { observeEarlyStatement } from './bun-sqlite-early.ts'
import { observeIterator, paramsOf } from './sync-sqlite.ts'

interface Statement {
  /** What runs it. A statement's own methods are bound as it is made, so these are hooked. */
  native: object
  all(...params: unknown[]): Record<string, unknown>[]
  finalize(): void
}

interface Database {
  filename: string
  prepare(sql: string): Statement
  close(): void
}

interface Prepared {
  database: Database
  sql: string
  /** The values that it was last given, which Bun uses again for a call with none. */
  params: unknown
}

/** Kept through a reload, as an app's database may be. */
const prepared = processWide('db.bun-sqlite', () => new WeakMap<object, Prepared>())

/** Unlike Node's drivers, Bun binds a whole number as an integer. */
const literal: Literal = (value) => LITERALS.sqlite(value ?? null, false)

const connectionOf = connectionsBy((database: Database) => ({
  name: basename(database.filename || ':memory:'),
  identity: database,
  driver: 'bun:sqlite',
  dialect: 'sqlite',
  literal,
  explain(sql, params) {
    const statement = database.prepare(SQLITE_EXPLAIN + sql)
    try {
      return sqlitePlan(statement.all(...[params].flat()))
    } finally {
      statement.finalize()
    }
  },
}))

const lengthOf = (rows: unknown[] | null): number => rows?.length ?? 0
const ROW_COUNTS: Record<string, RowCount> = {
  all: lengthOf,
  values: lengthOf,
  raw: lengthOf,
  get: (row: unknown) => (row == null ? 0 : 1),
}

const changesOf = ({ changes }: { changes: number | bigint }): number => Number(changes)

/** The statement whose own `run` is on the stack, and has begun its record. */
let running: object | undefined

function beginRun(patches: DriverPatches, known: Prepared, args: unknown[], callee: Callee) {
  // A list of values may arrive inside the list of the call's arguments.
  const outer = paramsOf(args)
  const given = Array.isArray(outer) ? paramsOf(outer) : outer
  if (!Array.isArray(given) || given.length > 0) known.params = given
  const log = patches.log()
  if (!log) return undefined
  const { database, sql, params } = known
  return begin(log, { connection: connectionOf(database), sql, params, site: siteOf(log, callee) })
}

function hookNative(patches: DriverPatches, sample: object): void {
  for (const name of ['all', 'values', 'raw', 'get', 'run']) {
    patches.hook<object>(sample, name, (native, args, callee) => {
      if (native === running) return undefined
      const known = prepared.get(native)
      if (!known) return observeEarlyStatement(patches.log(), native, callee, ROW_COUNTS[name])
      // `run` first takes an object of Bun's own.
      const finish = beginRun(patches, known, name === 'run' ? args.slice(1) : args, callee)
      return finish && { returned: finishOnResult(finish, ROW_COUNTS[name]) }
    })
  }
}

/** Only the statement itself tells how many rows `run` changed, and when `iterate` is done. */
function hookStatement(patches: DriverPatches, statement: Statement, known: Prepared): void {
  prepared.set(statement.native, known)
  wrapOnInstance(statement, 'run', (run) =>
    wrap(run, (_self, args, callee): Observer | undefined => {
      const finish = beginRun(patches, known, args, callee)
      if (!finish) return undefined
      running = statement.native
      return {
        returned(failure, result) {
          running = undefined
          finishOnResult(finish, changesOf)(failure, result)
        },
      }
    }),
  )
  wrapOnInstance(statement, 'iterate', (iterate) =>
    wrap(iterate, (_self, args, callee) => {
      const finish = beginRun(patches, known, args, callee)
      return finish && observeIterator(finish)
    }),
  )
}

function hookDatabase(patches: DriverPatches, sample: Database): void {
  for (const name of ['run', 'exec']) {
    patches.hook<Database>(sample, name, (database, [sql, ...args], callee) => {
      if (!database || typeof sql !== 'string') return undefined
      const finish = beginRun(patches, { database, sql, params: [] }, args, callee)
      return finish && { returned: finishOnResult(finish, changesOf) }
    })
  }
  // In some versions `query` calls `prepare`, and one mistake must not count twice.
  let lastThrown: unknown
  // From Bun 1.5 on, a transaction's BEGIN and COMMIT are prepared by a method under a symbol.
  const hidden = Object.getOwnPropertySymbols(Object.getPrototypeOf(sample)).filter(
    ({ description }) => description === 'prepareOwned',
  )
  for (const name of ['prepare', 'query', ...hidden]) {
    patches.hook<Database>(sample, name as string, (database, [sql, params], callee) => ({
      returned(failure, statement: Statement) {
        if (!database || typeof sql !== 'string') return
        const known = { database, sql, params: name === 'prepare' ? paramsOf([params ?? []]) : [] }
        if (!failure && !prepared.has(statement.native)) hookStatement(patches, statement, known)
        if (!failure || failure.thrown === lastThrown) return
        lastThrown = failure.thrown
        beginRun(patches, known, [], callee)?.({ failure })
      },
    }))
  }
}

/** Returns whether this runtime has the module. */
export function hookBunSqlite(patches: DriverPatches): boolean {
  const sqlite = process.getBuiltinModule?.('bun:sqlite') as
    | { Database: new (file: string) => Database }
    | undefined
  if (!sqlite) return false
  const probe = new sqlite.Database(':memory:')
  const statement = probe.prepare('SELECT 1')
  hookNative(patches, statement.native)
  hookDatabase(patches, probe)
  statement.finalize()
  probe.close()
  return true
}
