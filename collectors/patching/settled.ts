import { contain, isThenable } from '../../src/authoring/internal.ts'

/** What a call threw. It is boxed, since anything can be thrown, even `undefined`. */
export type Failure = { thrown: unknown }

/** Told how a call ended: with what it threw, or with its result. */
// biome-ignore lint/suspicious/noExplicitAny: the result is whatever the library's method gives
export type Listener = (failure: Failure | undefined, result?: any) => void

export function tell(
  collector: string,
  listener: Listener | undefined,
  failure: Failure | undefined,
  result?: unknown,
): void {
  if (listener) contain(collector, () => void listener(failure, result))
}

/** The app gets a promise that follows the library's, so a rejection that it ignores stays unhandled. */
export function whenSettled(collector: string, result: unknown, listener: Listener): unknown {
  if (!isThenable(result)) {
    tell(collector, listener, undefined, result)
    return result
  }
  return result.then(
    (value) => {
      tell(collector, listener, undefined, value)
      return value
    },
    (thrown) => {
      tell(collector, listener, { thrown })
      throw thrown
    },
  )
}
