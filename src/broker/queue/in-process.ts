import { keepAlive } from '../../events/keep-alive.ts'
import { detached } from './detached.ts'
import { type Job, type JobRunner, type Queue, queueClosed } from './job.ts'
import { labelOf } from './runner.ts'
import { RunningJobs } from './running-jobs.ts'

const LONGEST_WAIT_MS = 2 ** 31 - 1

/** Runs each job on a later turn of the event loop. A waiting job keeps the process alive. */
export function inProcessQueue(runner: JobRunner): Queue {
  const running = new RunningJobs(runner)
  const waiting = new Map<NodeJS.Timeout, { job: Job; attempt: number }>()
  let state: 'open' | 'closing' | 'closed' = 'open'

  const track = (job: Job, work: Promise<unknown>): void =>
    void running.track(job.id, labelOf(job), work)

  function start(job: Job, attempt: number): void {
    const retry = (): void => {
      const backoffMs = job.backoffMs * 2 ** Math.min(attempt - 1, 31)
      if (attempt < job.attempts) schedule(job, attempt + 1, Math.min(backoffMs, LONGEST_WAIT_MS))
    }
    const turn = new Promise((resolve) => setImmediate(resolve))
    track(job, keepAlive(turn.then(() => runner.run(job, attempt)).catch(retry)))
  }

  function schedule(job: Job, attempt: number, waitMs: number): void {
    if (waitMs === 0) start(job, attempt)
    else if (state !== 'open') drop(job, attempt)
    else {
      const started = new Promise<void>((resolve) => {
        const timer = setTimeout(() => {
          waiting.delete(timer)
          start(job, attempt)
          resolve()
        }, waitMs)
        waiting.set(timer, { job, attempt })
      })
      void keepAlive(started)
    }
  }

  function drop(job: Job, attempt: number): void {
    const reason =
      'The broker was closed before the job was due. Use bullQueue() to keep such jobs.'
    track(job, runner.abandon(job, attempt - 1, new Error(reason)))
  }

  return {
    async add(job) {
      // While it closes, a running job may still queue the next.
      if (state === 'closed') throw queueClosed()
      detached(() => schedule(job, 1, job.delayMs))
    },
    async work() {},
    async close() {
      if (state === 'open') state = 'closing'
      for (const [timer, { job, attempt }] of waiting) {
        clearTimeout(timer)
        drop(job, attempt)
      }
      waiting.clear()
      await running.drain()
      state = 'closed'
    },
  }
}
