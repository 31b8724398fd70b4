import { currentRecording, withRecording } from '../profiler/current.ts'
import { contain } from '../profiler/faults.ts'
import type { Recording } from '../profiler/recording.ts'
import type { Scope } from './index.ts'

/**
 * A listener whose faults are reported and never reach its caller. Give `scope` if it can be called
 * in another request's async context, so that the fault is listed in the right profile.
 */
export function guarded<Args extends unknown[], Result>(
  collector: string,
  listener: (...args: Args) => Result,
  scope?: Scope,
): (...args: Args) => Result | undefined {
  return (...args) =>
    withRecording((scope as Recording | undefined) ?? currentRecording(), () =>
      contain(collector, () => listener(...args)),
    )
}

/** Guards the named methods of one request's observer, in place. */
export function guardMethods<
  Observer extends Record<Name, (...args: never[]) => void>,
  Name extends string,
>(collector: string, observer: Observer, names: readonly Name[], scope: Scope): Observer {
  for (const name of names) {
    Reflect.set(observer, name, guarded(collector, observer[name].bind(observer), scope))
  }
  return observer
}
