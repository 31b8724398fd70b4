import { typedChannel } from './channels.ts'

/** Work outside a request that can have a profile of its own. */
export interface Task {
  kind: 'job' | 'cli'
  /** Shown where a request shows its URL, such as `mail.send`. */
  name: string
  /** What `taskParentId()` gave when the job was queued. */
  parentId?: string | undefined
  /** Says whether a result that did not throw is a failure, such as a non-zero exit code. */
  failed?: (result: unknown) => boolean
}

/** A subscriber may replace `run` with a function that wraps it. */
export const taskChannel = typedChannel<{ task: Task; run: () => Promise<unknown> }>('task')

/** A subscriber fills in the id of the profile being recorded. */
export const taskParentChannel = typedChannel<{ id?: string | undefined }>('task-parent')

/** Runs a job or a command, under the profiler if there is one in this process. */
export function runTask<Result>(task: Task, run: () => Promise<Result>): Promise<Result> {
  if (!taskChannel.hasSubscribers) return run()
  const message = { task, run }
  taskChannel.publish(message)
  return message.run()
}

/** The id to queue with a job, so that its profile links to the request that queued it. */
export function taskParentId(): string | undefined {
  const message: { id?: string | undefined } = {}
  if (taskParentChannel.hasSubscribers) taskParentChannel.publish(message)
  return message.id
}
