import { isThenable } from '../events/thenable.ts'

// Async control flow that stays synchronous until it meets a promise. A route that awaits nothing
// then returns its response directly, as in plain Hono, and @hono/node-server has a much faster
// path for that. The figure for an MVC route against plain Hono in docs/performance.md measures
// this case.

export type MaybePromise<Value> = Value | Promise<Value>

/** Like an async function, with `yield` in place of `await`. */
export type Steps<Result, Awaited> = Generator<MaybePromise<Awaited>, Result, Awaited>

/** Like `promise.then(next)`, but calls `next` synchronously if the value is not a promise. */
export function andThen<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return isThenable(value) ? Promise.resolve(value as Promise<Value>).then(next) : next(value)
}

/**
 * Runs a generator as if it were an async function, but returns a promise only if it yields one.
 */
export function runSteps<Result, Awaited>(
  steps: Steps<Result, Awaited>,
  from: IteratorResult<MaybePromise<Awaited>, Result> = steps.next(),
): MaybePromise<Result> {
  let step = from
  while (!step.done) {
    if (step.value instanceof Promise) {
      return step.value.then(
        (value) => runSteps(steps, steps.next(value)),
        (cause) => runSteps(steps, steps.throw(cause)),
      )
    }
    step = steps.next(step.value)
  }
  return step.value
}
