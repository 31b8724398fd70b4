import { AsyncResource } from 'node:async_hooks'
import { contain } from '../../../src/authoring/internal.ts'
import { type Method, wrapOnInstance } from '../../patching/patches.ts'
import type { Listener } from '../../patching/settled.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Call, Outcome } from '../record/statement.ts'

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
export function finishOnResult(finish: Finish, rowsOf?: RowCount): Listener {
  return (failure, result) => finish(failure ? { failure } : { rows: rowsOf?.(result as never) })
}

/** For a statement that a callback or an event ends, unless its call throws first. */
export function finishOnThrow(finish: Finish): Listener {
  return (failure) => failure && finish({ failure })
}

/**
 * Binds a callback to the current async context. A driver calls it from a socket's event, which
 * runs in the context of whichever request opened the socket. Callbacks from outside any request
 * are bound too, or their work would land in that request's profile.
 */
export function bindContext(callback: Method): Method {
  const context = new AsyncResource('lantern.db')
  return function (this: unknown, ...args) {
    return context.runInAsyncScope(callback, this, ...args)
  }
}

/** Binds a callback to the current async context, and first calls `note` with its arguments. */
export function observeCallback(callback: Method, note: Method<void>): Method {
  return bindContext(function (this: unknown, ...args) {
    contain('db', () => void note(...args))
    return callback.apply(this, args)
  })
}

/** The same for a method by which a driver reports to one short-lived object. */
export function observeCalls(target: object, name: string, note: Method<void>): void {
  wrapOnInstance(target, name, (original) => observeCallback(original, note))
}

/** A Node-style callback that first ends the statement. */
export function finishOnCallback(callback: Method, finish: Finish, rowsOf?: RowCount): Method {
  return observeCallback(callback, (thrown, result, fields) =>
    finish(thrown ? { failure: { thrown } } : { rows: rowsOf?.(result as never, fields as never) }),
  )
}
