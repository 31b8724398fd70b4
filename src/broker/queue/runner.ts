import { runTask } from '../../events/tasks.ts'
import { dispatch } from '../calls/dispatch.ts'
import { eventName, ServiceEvent } from '../calls/events.ts'
import type { BrokerState } from '../state.ts'
import type { Job, JobRunner } from './job.ts'

/** Turns a job into a call, and sees to it that no failure goes unreported. */
export function jobRunner(state: BrokerState, closeTimeoutMs: number): JobRunner {
  const { logger, events } = state

  function fieldsOf({ id, command }: Job, attempt: number, err: unknown): Record<string, unknown> {
    return { job: id, service: command.service, operation: command.operation, attempt, err }
  }

  async function abandon(job: Job, attempts: number, error: unknown): Promise<void> {
    logger.error(fieldsOf(job, attempts, error), `Job ${labelOf(job)} (${job.id}) failed.`)
    const name = eventName('failed', job.command)
    const event = new ServiceEvent(name, job.command, { error, job: { id: job.id, attempts } })
    await events.emit(name, event).catch((err: unknown) => {
      logger.error({ err }, `A listener of "${name}" threw.`)
    })
  }

  async function attemptJob(job: Job, attempt: number): Promise<void> {
    const { service, operation, args, context, identity } = job.command
    try {
      await dispatch(state, service, operation, [...args], { context, identity })
    } catch (error) {
      if (attempt >= job.attempts) await abandon(job, attempt, error)
      else {
        const message = `Job ${labelOf(job)} (${job.id}) failed in attempt ${attempt} of ${job.attempts}.`
        logger.warn(fieldsOf(job, attempt, error), message)
      }
      throw error
    }
  }

  return {
    logger,
    closeTimeoutMs,
    abandon,
    run: (job, attempt) =>
      runTask({ kind: 'job', name: labelOf(job), parentId: job.parentId }, () =>
        attemptJob(job, attempt),
      ),
  }
}

export function labelOf({ command }: Job): string {
  return `${command.service}.${command.operation}`
}
