import { AsyncResource } from 'node:async_hooks'

const rootContext = new AsyncResource('hono-lantern.queue')

/**
 * Runs `work` in the async context in which this module was loaded. A job, or a connection that
 * is opened on first use, must not keep the transaction, trace or profile of one request.
 */
export function detached<Result>(work: () => Result): Result {
  return rootContext.runInAsyncScope(work)
}
