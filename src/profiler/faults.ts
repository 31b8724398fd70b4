import { processWide } from '../events/process-wide.ts'
import { isThenable } from '../events/thenable.ts'
import { currentRecording } from './current.ts'
import { Log } from './log.ts'
import type { Recording } from './recording.ts'

/** Stands in for a collector's name when the fault is the profiler's own. */
export const CORE = 'lantern'

/** For what happens outside a request, such as a library being loaded. */
const processLog = processWide('log', () => new Log())

/** Prints one line that tells the developer what to change. The same line is never repeated. */
export function warnOnce(message: string): void {
  ;(currentRecording()?.recorder.log ?? processLog).warn(message)
}

/**
 * Marks the collector as failed in the profile, if there is one, and says so in the log. It never
 * throws, since its callers are in the middle of the app's own work.
 */
export function reportFault(collector: string, fault: unknown, recording?: Recording): void {
  try {
    const owner = recording ?? currentRecording()
    if (owner) owner.fail(collector, fault)
    else processLog.fault(collector, fault)
  } catch {
    try {
      // Without the recording the fault's message cannot be masked, so it is left out.
      processLog.fault(collector, 'Its error could not be recorded.')
    } catch {
      // The log has failed too, so there is nowhere left to report it.
    }
  }
}

/**
 * Runs Lantern's own part of a hook, so that a throw or a rejection is reported and never reaches
 * the app. The app's own call belongs outside `work`. The fault goes to the current recording,
 * unless another is given.
 */
export function contain<T>(collector: string, work: () => T, recording?: Recording): T | undefined {
  try {
    const result = work()
    if (result instanceof Promise) result.catch((fault) => reportFault(collector, fault, recording))
    return result
  } catch (fault) {
    reportFault(collector, fault, recording)
    return undefined
  }
}

/** Throws if a user's function that must be synchronous has returned a promise. */
export function requireSync<T>(result: T, functionName: string): T {
  if (!isThenable(result)) return result
  // Nobody will await it, and an unhandled rejection would end the process.
  result.then(undefined, () => {})
  throw new TypeError(`The ${functionName} function returned a promise. It must not be async.`)
}
