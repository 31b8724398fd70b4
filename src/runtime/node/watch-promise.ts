import { nodeModule } from '../../events/node-module.ts'
import { internalsOf } from './internals.ts'

interface Watcher {
  onFulfilled(): void
  onRejected(reason: unknown): void
}

/** A handler may return one promise for several messages. */
const watchers = new Map<Promise<unknown>, Watcher[]>()
/** So that promises which never settle cannot pile up. */
const MAX_WATCHED = 500
let stopHook: (() => void) | undefined

/**
 * Tells how a promise ends, without the `then` that would mark it as handled. So the process hears
 * of its rejection exactly when it would without us. False if that cannot be done.
 */
export function watchPromise(
  promise: Promise<unknown>,
  onFulfilled: Watcher['onFulfilled'],
  onRejected: Watcher['onRejected'],
): boolean {
  if (watchers.size >= MAX_WATCHED) return false
  watchers.set(promise, [...(watchers.get(promise) ?? []), { onFulfilled, onRejected }])
  const state = check(promise)
  if (state === 'pending')
    stopHook ??= nodeModule('v8').promiseHooks.onSettled(onSettled) as () => void
  return state !== undefined
}

/** It is called just before the state changes, and also when a promise starts to follow another. */
function onSettled(promise: Promise<unknown>): void {
  if (watchers.has(promise)) queueMicrotask(() => check(promise))
}

/** Gives the promise's state, and tells its watchers if it has ended. */
function check(promise: Promise<unknown>): unknown {
  const { '[[PromiseState]]': state, '[[PromiseResult]]': result } = internalsOf(promise)
  if (state === 'pending') return state
  const waiting = watchers.get(promise) ?? []
  forget(promise)
  for (const { onFulfilled, onRejected } of waiting) {
    if (state === 'fulfilled') onFulfilled()
    else if (state === 'rejected') onRejected(result)
  }
  return state
}

function forget(promise: Promise<unknown>): void {
  watchers.delete(promise)
  if (watchers.size > 0) return
  stopHook?.()
  stopHook = undefined
}
