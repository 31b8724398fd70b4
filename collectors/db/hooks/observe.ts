import { AsyncResource } from 'node:async_hooks'
import type { QueryLog } from '../record/query-log.ts'
import type { Call, Outcome } from '../record/statement.ts'
import type { Method } from './patches.ts'

/** How many rows a driver's result holds or changed. */
export type RowCount<Result = never> = (result: Result) => number | null | undefined

/**
 * Ties a callback to the async context of now. A driver calls it from a socket, in the context of
 * whichever request opened that. Callbacks from outside any profiled request are tied too, or what
 * they go on to do would land in that request's profile.
 */
export function inThisContext(callback: Method): Method {
  const context = new AsyncResource('lantern.db')
  return function (this: unknown, ...args) {
    return context.runInAsyncScope(callback, this, ...args)
  }
}

/** A result of an unexpected form must not become the app's problem. */
export function counted(
  rowsOf: Method<void> | undefined,
  result: unknown,
  fields?: unknown,
): number | null {
  try {
    return rowsOf?.(result, fields) ?? null
  } catch {
    return null
  }
}

/** Calls `done` when the promise settles. The caller's own promise still carries a rejection. */
export function settled<Result>(
  promise: PromiseLike<Result>,
  done: (failure: Outcome['failure'], result?: Result) => void,
): PromiseLike<Result> {
  return promise.then(
    (result) => {
      done(undefined, result)
      return result
    },
    (thrown) => {
      done({ thrown })
      throw thrown
    },
  )
}

export function observeSync<Result>(
  log: QueryLog,
  call: Call,
  run: () => Result,
  rowsOf?: RowCount<Result>,
): Result {
  const statement = log.begin(call)
  let result: Result
  try {
    result = run()
  } catch (thrown) {
    log.end(statement, { failure: { thrown } })
    throw thrown
  }
  log.end(statement, { rows: counted(rowsOf, result) })
  return result
}

export function observePromise<Result>(
  log: QueryLog,
  call: Call,
  run: () => PromiseLike<Result>,
  rowsOf?: RowCount<Result>,
): PromiseLike<Result> {
  const statement = log.begin(call)
  try {
    return settled(run(), (failure, result) => {
      log.end(statement, { failure, rows: result == null ? null : counted(rowsOf, result) })
    })
  } catch (thrown) {
    log.end(statement, { failure: { thrown } })
    throw thrown
  }
}

/** Ends a statement. It does nothing outside a profiled request. */
export type Finish = (outcome: Outcome) => void

/** For a statement whose end is reported by a callback or an event, which `run` sets up. */
export function observeUntil<Result>(
  log: QueryLog | undefined,
  call: Call | undefined,
  run: (finish: Finish) => Result,
): Result {
  if (!log || !call) return run(() => {})
  const statement = log.begin(call)
  const finish: Finish = (outcome) => log.end(statement, outcome)
  try {
    return run(finish)
  } catch (thrown) {
    finish({ failure: { thrown } })
    throw thrown
  }
}

/** A Node-style callback that first ends the statement. */
export function finishing(callback: Method, finish: Finish, rowsOf: Method<void>): Method {
  return inThisContext(function (this: unknown, ...args) {
    const [thrown, result, fields] = args
    finish(thrown ? { failure: { thrown } } : { rows: counted(rowsOf, result, fields) })
    return callback.apply(this, args)
  })
}
