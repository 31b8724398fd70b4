import type { AsyncLocalStorage } from 'node:async_hooks'
import { contain } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import type { Callee } from '../record/query-log.ts'
import type { Outcome } from '../record/statement.ts'

/** Told how a call ended: with what it threw, or with its result. */
// biome-ignore lint/suspicious/noExplicitAny: the result is whatever the driver's method gives
export type Listener = (failure: Outcome['failure'], result?: any) => void

/** How a hook wants to follow one call. */
export interface Observer {
  /** In place of the app's arguments. */
  args?: unknown[]
  /** The call runs with this value in this storage. */
  context?: { storage: AsyncLocalStorage<unknown>; value: unknown }
  /** When the call returns or throws. */
  returned?: Listener
  /** The same, except that a promise is waited for. */
  settled?: Listener
}

/** Runs before a call. The user's line is below `callee` on the stack. */
export type Hook<This> = (
  self: This,
  args: Parameters<Method>,
  callee: Callee,
) => Observer | undefined

/** The most frames that one wrapper puts between the app and the driver. */
const OWN_FRAMES = 4

/**
 * The one place where a driver's method is called on the app's behalf. Hooks only observe, so
 * whatever goes wrong in one, the method runs once and the app gets its result or its error.
 */
export function wrap<This>(original: Method<This>, hook: Hook<This>): Method<This> {
  return function wrapper(...given) {
    const observer = contain('db', () => hook(this, given, wrapper))
    const args = observer?.args ?? given
    const context = observer?.context
    const limit = Error.stackTraceLimit
    // A stack holds only so many frames, and ours must not push the app's out of it.
    const raised = limit > 0 && Reflect.set(Error, 'stackTraceLimit', limit + OWN_FRAMES)
    let result: unknown
    try {
      result = context
        ? context.storage.run(context.value, Reflect.apply, original, this, args)
        : original.apply(this, args)
    } catch (thrown) {
      tell(observer?.returned, { thrown })
      tell(observer?.settled, { thrown })
      throw thrown
    } finally {
      if (raised && Error.stackTraceLimit === limit + OWN_FRAMES) Error.stackTraceLimit = limit
    }
    tell(observer?.returned, undefined, result)
    return observer?.settled ? whenSettled(result, observer.settled) : result
  }
}

function tell(listener: Listener | undefined, failure: Outcome['failure'], result?: unknown): void {
  if (listener) contain('db', () => void listener(failure, result))
}

/** The app gets a promise that follows the driver's, so a rejection that it ignores stays unhandled. */
function whenSettled(result: unknown, listener: Listener): unknown {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') {
    tell(listener, undefined, result)
    return result
  }
  return (result as PromiseLike<unknown>).then(
    (value) => {
      tell(listener, undefined, value)
      return value
    },
    (thrown) => {
      tell(listener, { thrown })
      throw thrown
    },
  )
}
