import type { AsyncLocalStorage } from 'node:async_hooks'
import { contain } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import { type Listener, tell, whenSettled } from '../../patching/settled.ts'
import type { Callee } from '../record/query-log.ts'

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
      tell('db', observer?.returned, { thrown })
      tell('db', observer?.settled, { thrown })
      throw thrown
    } finally {
      if (raised && Error.stackTraceLimit === limit + OWN_FRAMES) Error.stackTraceLimit = limit
    }
    tell('db', observer?.returned, undefined, result)
    return observer?.settled ? whenSettled('db', result, observer.settled) : result
  }
}
