import { observeSync, type RowCount } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Patches, shadow } from '../hooks/patches.ts'
import type { Connection } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call } from '../record/statement.ts'
import { isNamedSet } from '../sql/runnable.ts'

// What better-sqlite3 and node:sqlite have in common.

type Described = Pick<Call, 'connection' | 'sql' | 'params'>

const ROW_COUNTS: Record<string, RowCount> = {
  all: (rows: unknown[]) => rows.length,
  get: (row: unknown) => (row === undefined ? 0 : 1),
  run: ({ changes }: { changes: number | bigint }) => Number(changes),
}

/** Hooks `all`, `get`, `run` and `iterate`. */
export function hookRunners<Runner>(
  patches: Patches,
  prototype: unknown,
  describe: (runner: Runner, args: unknown[]) => Described | undefined,
): void {
  for (const name of ['all', 'get', 'run', 'iterate']) {
    const rowsOf = ROW_COUNTS[name] as RowCount<unknown> | undefined
    patches.method<Runner>(prototype, name, (original) => {
      return function run(...args) {
        const log = patches.log()
        const described = log && describe(this, args)
        if (!described) return original.apply(this, args)
        const { connection, sql, params } = described
        const call = { connection, sql, params, site: siteOf(log, run) }
        const work = () => original.apply(this, args)
        return rowsOf ? observeSync(log, call, work, rowsOf) : observeIterator(log, call, work)
      }
    })
  }
}

/** Hooks `exec`, and `prepare`, where most mistakes in a statement come to light. */
export function hookDatabase<Database, Prepared>(
  patches: Patches,
  prototype: unknown,
  connectionOf: (database: Database) => Connection,
  onPrepared: (prepared: Prepared, database: Database) => void,
): void {
  patches.method<Database>(prototype, 'exec', (original) => {
    return function exec(...args) {
      const [sql] = args
      const log = patches.log()
      if (!log || !this || typeof sql !== 'string') return original.apply(this, args)
      const call = { connection: connectionOf(this), sql, params: [], site: siteOf(log, exec) }
      return observeSync(log, call, () => original.apply(this, args))
    }
  })
  patches.method<Database>(prototype, 'prepare', (original) => {
    return function prepare(...args) {
      const [sql] = args
      let prepared: Prepared
      try {
        prepared = original.apply(this, args)
      } catch (thrown) {
        const log = this && typeof sql === 'string' ? patches.log() : undefined
        log?.add(
          { connection: connectionOf(this), sql, params: [], site: siteOf(log, prepare) },
          { failure: { thrown } },
        )
        throw thrown
      }
      onPrepared(prepared, this)
      return prepared
    }
  })
}

/** Only the time inside `next` is the database's. The rest belongs to the loop's body. */
function observeIterator(log: QueryLog, call: Call, open: () => object): object {
  const statement = log.begin(call)
  let durationMs = 0
  let rows = 0
  const timed = <Result>(work: () => Result): Result => {
    const since = performance.now()
    try {
      const result = work()
      durationMs += performance.now() - since
      return result
    } catch (thrown) {
      durationMs += performance.now() - since
      log.end(statement, { durationMs, rows, failure: { thrown } })
      throw thrown
    }
  }
  const iterator = timed(open)
  for (const name of ['next', 'return']) {
    shadow(iterator, name, (original) => {
      return function step(this: unknown, ...args) {
        const result: IteratorResult<unknown> = timed(() => original.apply(this, args))
        if (result.done) log.end(statement, { durationMs, rows })
        else rows++
        return result
      }
    })
  }
  return iterator
}

/** The arguments of a call as parameters: one list, or one object of named ones. */
export function paramsOf(args: unknown[]): unknown {
  const [first] = args
  if (args.length === 1 && (Array.isArray(first) || isNamedSet(first))) return first
  return args.some(Array.isArray) ? args.flat() : args
}
