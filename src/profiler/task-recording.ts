import type { CollectorEvent } from '../authoring/scope.ts'
import type { Task } from '../events/tasks.ts'
import { currentRecording, withRecording } from './current.ts'
import { CORE, contain } from './faults.ts'
import type { Profiler } from './profiler.ts'
import type { Recording } from './recording.ts'

/** Runs a job or a command, and gives it a profile of its own. */
export async function recordTask(
  profiler: Profiler,
  task: Task,
  run: () => Promise<unknown>,
): Promise<unknown> {
  // A console controller that calls `runConsole` is still one command.
  if (task.kind === 'cli' && currentRecording()?.kind === 'cli') return run()
  const target = {
    kind: task.kind,
    c: undefined,
    method: task.kind.toUpperCase(),
    url: task.name,
    route: task.name,
    status: 0,
    parentId: task.parentId ?? null,
    replayOf: null,
    navigation: false,
    // A command's named arguments may hold secrets, as a request's form fields may.
    observe(event: CollectorEvent): void {
      if (event.name === 'route') recording.masker.findInFields(Object.entries(event.params))
    },
  }
  let recording: Recording
  try {
    recording = profiler.begin(target)
  } catch (fault) {
    profiler.report(fault)
    return run()
  }
  try {
    const result = await withRecording(recording, () => {
      contain(CORE, () => recording.startCollectors())
      return run()
    })
    target.status = contain(CORE, () => task.failed?.(result), recording) ? 500 : 200
    return result
  } catch (exception) {
    target.status = 500
    const failure = { c: undefined, error: 'exception', exception } as const
    contain(CORE, () => recording.emit('dispatch.error', failure), recording)
    throw exception
  } finally {
    try {
      await profiler.finish(recording)
      if (task.kind === 'cli') await profiler.history.flush()
    } catch (fault) {
      profiler.report(fault)
    }
  }
}
