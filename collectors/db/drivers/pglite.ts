import { basename } from 'node:path'
import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { observePromise, settled } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Method, type Patches, shadow } from '../hooks/patches.ts'
import { type Connection, connectionsBy, Refusal } from '../record/connection.ts'
import type { Outcome } from '../record/statement.ts'
import { postgresUtcLiteral } from '../sql/literals.ts'

interface Result {
  rows: unknown[][]
  affectedRows?: number
}

interface Database {
  dataDir?: string
  ready: boolean
  waitReady: Promise<void>
  isInTransaction(): boolean
  query(sql: string, params: unknown, options: object): Promise<Result>
}

interface Transaction {
  closed: boolean
  query(sql: string, params: unknown): Promise<Result>
}

const connectionOf = connectionsBy((database: Database) => {
  const connection: Connection = {
    name: basename(database.dataDir ?? '') || ':memory:',
    identity: database,
    driver: 'PGlite',
    dialect: 'postgres',
    literal: postgresUtcLiteral,
    freeAt: 0,
    async explain(sql, params) {
      if (database.isInTransaction()) {
        throw new Refusal('PGlite has one connection, and a transaction is open on it. Try again.')
      }
      const { rows } = await database.query(POSTGRES_EXPLAIN + sql, params, { rowMode: 'array' })
      return postgresPlan(rows[0]?.[0])
    },
  }
  // Starting takes seconds, which its first statement spends waiting.
  const free = (): void => {
    connection.freeAt = performance.now()
  }
  if (!database.ready) database.waitReady?.then(free, free)
  return connection
})

/** A transaction shares the one connection, but the statements that wait for it are not in it. */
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

function recording<Runner>(patches: Patches, connectionFor: (runner: Runner) => Connection) {
  return (original: Method<Runner>): Method<Runner> =>
    function query(...args) {
      const [sql, params] = args
      const log = patches.log()
      if (!log || typeof sql !== 'string') return original.apply(this, args)
      const call = {
        connection: connectionFor(this),
        sql,
        params: Array.isArray(params) ? params : [],
        site: siteOf(log, query),
      }
      return observePromise(log, call, () => original.apply(this, args), rowsOf)
    }
}

/** PGlite sends BEGIN and COMMIT by a private method, so they are told from what comes around them. */
function hookTransactions(patches: Patches, prototype: unknown): void {
  patches.method<Database>(prototype, 'transaction', (original) => {
    return function transaction(...args) {
      const [work] = args
      const log = patches.log()
      if (!log || typeof work !== 'function') return original.apply(this, args)
      const site = siteOf(log, transaction)
      const connection = sessionOn(this)
      let startedAt = performance.now()
      let ending: string | undefined
      const add = (sql: string, outcome: Outcome): void =>
        log.add({ connection, sql, params: [], site, startedAt }, outcome)
      const { sql: template } = this as unknown as { sql: Method }

      const inside = async (handle: Transaction): Promise<unknown> => {
        add('BEGIN', {})
        for (const name of ['query', 'exec'])
          shadow(
            handle,
            name,
            recording(patches, () => connection),
          )
        // The database's own `sql` is the same, but goes through `query`, where it is seen.
        shadow(
          handle,
          'sql',
          () =>
            (...parts) =>
              template.apply(handle, parts),
        )
        ending = 'ROLLBACK'
        try {
          const result = await work(handle)
          if (!handle.closed) ending = 'COMMIT'
          return result
        } finally {
          startedAt = performance.now()
        }
      }
      return settled(original.call(this, inside), (failure) => {
        add(ending ?? 'BEGIN', { failure: ending === 'ROLLBACK' ? undefined : failure })
      })
    }
  })
}

export function hookPglite(patches: Patches, prototype: unknown): void {
  for (const name of ['query', 'exec'])
    patches.method(prototype, name, recording(patches, connectionOf))
  hookTransactions(patches, prototype)
}
