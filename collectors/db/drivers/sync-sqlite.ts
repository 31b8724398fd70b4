import { wrapOnInstance } from '../../patching/patches.ts'
import type { Listener } from '../../patching/settled.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { begin, type Finish, finishOnResult, type RowCount } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Observer, wrap } from '../hooks/wrapper.ts'
import type { Connection } from '../record/connection.ts'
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
  patches: DriverPatches,
  prototype: unknown,
  describe: (runner: Runner, args: unknown[]) => Described | undefined,
): void {
  for (const name of ['all', 'get', 'run', 'iterate']) {
    const rowsOf = ROW_COUNTS[name]
    patches.hook<Runner>(prototype, name, (runner, args, callee) => {
      const log = patches.log()
      const described = log && describe(runner, args)
      if (!described) return undefined
      const { connection, sql, params } = described
      const finish = begin(log, { connection, sql, params, site: siteOf(log, callee) })
      return rowsOf ? { returned: finishOnResult(finish, rowsOf) } : observeIterator(finish)
    })
  }
}

/** Hooks `exec`, and `prepare`, where most mistakes in a statement come to light. */
export function hookDatabase<Database, Prepared>(
  patches: DriverPatches,
  prototype: unknown,
  connectionOf: (database: Database) => Connection,
  onPrepared: (prepared: Prepared, database: Database) => void,
): void {
  patches.hook<Database>(prototype, 'exec', (database, [sql], callee) => {
    const log = patches.log()
    if (!log || !database || typeof sql !== 'string') return undefined
    const call = { connection: connectionOf(database), sql, params: [], site: siteOf(log, callee) }
    return { returned: finishOnResult(begin(log, call)) }
  })
  patches.hook<Database>(prototype, 'prepare', (database, [sql], callee) => ({
    returned(failure, prepared) {
      if (!failure) return onPrepared(prepared, database)
      const log = database && typeof sql === 'string' ? patches.log() : undefined
      log?.add(
        { connection: connectionOf(database), sql, params: [], site: siteOf(log, callee) },
        { failure },
      )
    },
  }))
}

/** Only the time inside `next` is the database's. The rest belongs to the loop's body. */
export function observeIterator(finish: Finish): Observer {
  let durationMs = 0
  let rows = 0
  function timed(succeeded: (result: never) => void): { returned: Listener } {
    const since = performance.now()
    return {
      returned(failure, result) {
        durationMs += performance.now() - since
        if (failure) finish({ durationMs, rows, failure })
        else succeeded(result as never)
      },
    }
  }
  const step = () =>
    timed(({ done }: IteratorResult<unknown>) => (done ? finish({ durationMs, rows }) : rows++))
  return timed((iterator: object) => {
    for (const name of ['next', 'return'])
      wrapOnInstance(iterator, name, (method) => wrap(method, step))
  })
}

/** The arguments of a call as parameters: one list, or one object of named ones. */
export function paramsOf(args: unknown[]): unknown {
  const [first] = args
  if (args.length === 1 && (Array.isArray(first) || isNamedSet(first))) return first
  return args.some(Array.isArray) ? args.flat() : args
}
