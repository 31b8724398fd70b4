import { AsyncResource } from 'node:async_hooks'
import { contain } from '../../../src/profiler/faults.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call, Outcome } from '../record/statement.ts'
import { type Method, shadow } from './driver-patches.ts'
import type { Listener } from './wrapper.ts'

/** How many rows a driver's result holds or changed. */
export type RowCount = (result: never, fields?: never) => number | null | undefined

/** Ends a statement. */
export type Finish = (outcome: Outcome) => void

/** Begins a statement. Outside a profiled request, it and its `Finish` do nothing. */
export function begin(log: QueryLog | undefined, call: Call | undefined): Finish {
  if (!log || !call) return () => {}
  const statement = log.begin(call)
  return (outcome) => log.end(statement, outcome)
}

/** Ends a statement with the result of its call. */
export function ending(finish: Finish, rowsOf?: RowCount): Listener {
  return (failure, result) => finish(failure ? { failure } : { rows: rowsOf?.(result as never) })
}

/** For a statement that a callback or an event ends, unless its call throws first. */
export function endingIfThrown(finish: Finish): Listener {
  return (failure) => failure && finish({ failure })
}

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

/** Ties a callback to the async context of now, and shows `note` its arguments before it runs. */
export function noting(callback: Method, note: Method<void>): Method {
  return inThisContext(function (this: unknown, ...args) {
    contain('db', () => void note(...args))
    return callback.apply(this, args)
  })
}

/** The same for a method by which a driver reports to one short-lived object. */
export function noteCalls(target: object, name: string, note: Method<void>): void {
  shadow(target, name, (original) => noting(original, note))
}

/** A Node-style callback that first ends the statement. */
export function finishing(callback: Method, finish: Finish, rowsOf?: RowCount): Method {
  return noting(callback, (thrown, result, fields) =>
    finish(thrown ? { failure: { thrown } } : { rows: rowsOf?.(result as never, fields as never) }),
  )
}
