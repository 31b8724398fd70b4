import { isThenable } from '../../events/thenable.ts'

// A route that waits for nothing should reply without a promise, as it does in plain Hono: the Node
// adapter has a much shorter path for that.

export type Eager<Value> = Value | Promise<Value>

/** Like an async function, with `yield` in place of `await`. */
export type Steps<Result, Awaited> = Generator<Eager<Awaited>, Result, Awaited>

/** Goes on with the value: at once if it is there, and else when it comes. */
export function andThen<Value, Result>(
  value: Eager<Value>,
  next: (value: Value) => Eager<Result>,
): Eager<Result> {
  return isThenable(value) ? Promise.resolve(value as Promise<Value>).then(next) : next(value)
}

/** Runs the steps, and gives a promise only if one of them does. */
export function drive<Result, Awaited>(
  steps: Steps<Result, Awaited>,
  from: IteratorResult<Eager<Awaited>, Result> = steps.next(),
): Eager<Result> {
  let step = from
  while (!step.done) {
    if (step.value instanceof Promise) {
      return step.value.then(
        (value) => drive(steps, steps.next(value)),
        (fault) => drive(steps, steps.throw(fault)),
      )
    }
    step = steps.next(step.value)
  }
  return step.value
}
