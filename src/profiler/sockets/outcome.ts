import { runtime } from '../../runtime/index.ts'
import { CORE, contain } from '../faults.ts'

/** Neither method may throw. */
export interface OutcomeListener {
  /** Only for a handler that returned a promise. */
  succeeded(): void
  failed(exception: unknown): void
}

/** Calls a message's handler, and tells how it ends. It returns and throws as the handler does. */
export function followOutcome(
  handler: () => unknown,
  isAsync: boolean | undefined,
  { succeeded, failed }: OutcomeListener,
): unknown {
  let result: unknown
  try {
    result = handler()
  } catch (exception) {
    failed(exception)
    throw exception
  }
  if (!(result instanceof Promise)) return result
  const promise = result
  const watch = (): boolean | undefined =>
    runtime.sockets?.watchPromise?.(promise, succeeded, failed)
  if (!isAsync && contain(CORE, watch)) return promise
  // The adapter gets a promise that fails in the same way, so a rejection is still unhandled.
  return promise.then(succeeded, (exception) => {
    failed(exception)
    throw exception
  })
}
