import { randomUUID } from 'node:crypto'
import { taskParentId } from '../../events/tasks.ts'
import { checkOptions } from '../../options/check.ts'
import type { Rules } from '../../options/rules.ts'
import { type Command, currentCommand } from '../command.ts'
import type { Logger } from '../logger.ts'
import { anything, wholeNumber } from '../option-rules.ts'
import { type CallContext, checkContext } from '../registry/contexts.ts'

export interface JobOptions {
  /** Default `native`. */
  context?: CallContext
  /** Default: that of the call which queues the job. */
  identity?: unknown
  /** How long to wait before the first attempt. Default 0. */
  delayMs?: number
  /** How often to try in all. Default 1. */
  attempts?: number
  /** The wait before the second attempt, doubled for each later one. Default 1000. */
  backoffMs?: number
}

export interface Job {
  id: string
  command: Command
  /** The profile of the request that queued it. */
  parentId: string | undefined
  delayMs: number
  attempts: number
  backoffMs: number
}

/** The broker's side of a queue. */
export interface JobRunner {
  readonly logger: Logger
  readonly closeTimeoutMs: number
  /** Makes one attempt, counted from 1. It reports a failure, and then rejects with it. */
  run(job: Job, attempt: number): Promise<void>
  /** Reports a job that the queue gives up for a reason of its own. */
  abandon(job: Job, attempts: number, error: Error): Promise<void>
}

export interface Queue {
  add(job: Job): Promise<void>
  work(): Promise<void>
  close(): Promise<void>
}

/** What `bullQueue()` returns. Its shape is not public. */
export type QueueDriver = (runner: JobRunner) => Queue

const JOB_RULES: Rules = {
  context: anything,
  identity: anything,
  delayMs: wholeNumber(0),
  attempts: wholeNumber(1),
  backoffMs: wholeNumber(0),
}

export function createJob(
  service: string,
  operation: string,
  args: unknown[],
  options: JobOptions,
): Job {
  checkOptions('queue', options, JOB_RULES)
  const { delayMs = 0, attempts = 1, backoffMs = 1000 } = options
  const context = checkContext(options.context ?? 'native')
  const identity = 'identity' in options ? options.identity : currentCommand()?.identity
  const command = { service, operation, args, context, identity }
  return { id: randomUUID(), command, parentId: taskParentId(), delayMs, attempts, backoffMs }
}

export function queueClosed(): Error {
  return new Error('The broker is closed, so its queue takes no more jobs.')
}
