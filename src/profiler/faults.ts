import { currentRecording } from './current.ts'
import { Log, messageOf } from './log.ts'
import { processWide } from './process-wide.ts'

/** The name under which a fault is listed when it is the profiler's own, and no collector's. */
export const CORE = 'lantern'

/** For what happens outside a request, such as a library being loaded. */
const processLog = processWide('log', () => new Log())

/** Prints one line that tells the developer what to change. The same line is never repeated. */
export function warnOnce(message: string): void {
  ;(currentRecording()?.recorder.log ?? processLog).warn(message)
}

export function describeFault(collector: string, message: string): string {
  const source = collector === CORE ? 'Lantern' : `The collector "${collector}"`
  return `${source} failed, and the app carried on without it: ${message}`
}

/** Marks the collector as failed in the current profile, if there is one, and says so in the log. */
export function reportFault(collector: string, fault: unknown): void {
  const recording = currentRecording()
  if (recording) recording.fail(collector, fault)
  else processLog.warn(describeFault(collector, messageOf(fault)))
}

/**
 * Runs Lantern's own part of a hook, so that a throw or a rejection is reported and never reaches
 * the app. The app's own call belongs outside `work`.
 */
export function contain<T>(collector: string, work: () => T): T | undefined {
  try {
    const result = work()
    if (result instanceof Promise) result.catch((fault) => reportFault(collector, fault))
    return result
  } catch (fault) {
    reportFault(collector, fault)
    return undefined
  }
}
