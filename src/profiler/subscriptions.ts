import { lifecycleChannel } from '../events/lifecycle.ts'
import { processWide } from '../events/process-wide.ts'
import { type Task, taskChannel, taskParentChannel } from '../events/tasks.ts'
import { currentRecording } from './current.ts'
import { CORE, contain } from './faults.ts'
import { installHooks } from './hooks.ts'

export interface TaskRecorder {
  recordTask(task: Task, run: () => Promise<unknown>): Promise<unknown>
}

/** Jobs and commands belong to no app, so the newest open profiler records them. */
const recorders = processWide('task-recorders', () => [] as WeakRef<TaskRecorder>[])

function subscribe(): () => void {
  const subscriptions = [
    lifecycleChannel.listen((event) => contain(CORE, () => currentRecording()?.deliver(event))),
    taskParentChannel.listen((message) => {
      message.id = currentRecording()?.id
    }),
    taskChannel.listen((message) => {
      const recorder = recorders.findLast((reference) => reference.deref())?.deref()
      const { task, run } = message
      if (recorder) message.run = () => recorder.recordTask(task, run)
    }),
  ]
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe()
  }
}

/** Keeps the newest from being garbage collected: a worker may call `lantern()` and not mount it. */
const newest = processWide('newest-recorder', () => ({}) as { recorder?: TaskRecorder | undefined })

/** Connects a profiler to what the broker and the MVC layer publish, until it is released. */
export function subscribeProfiler(recorder: TaskRecorder): () => void {
  const reference = new WeakRef(recorder)
  recorders.push(reference)
  newest.recorder = recorder
  const { release } = installHooks('(subscriptions)', subscribe)
  return () => {
    recorders.splice(recorders.indexOf(reference), 1)
    if (newest.recorder === recorder) newest.recorder = undefined
    release()
  }
}
