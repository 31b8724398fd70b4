import { withTimeout } from '../../events/timeout.ts'
import type { JobRunner } from './job.ts'

/** The jobs and reports in progress, which a queue waits for as it closes. */
export class RunningJobs {
  readonly #runner: JobRunner
  readonly #running = new Map<Promise<unknown>, { id: string | undefined; label: string }>()

  constructor(runner: JobRunner) {
    this.#runner = runner
  }

  get size(): number {
    return this.#running.size
  }

  track<Result>(id: string | undefined, label: string, work: Promise<Result>): Promise<Result> {
    this.#running.set(work, { id, label })
    return work.finally(() => this.#running.delete(work))
  }

  /** Waits for all, also those that start meanwhile. Any that outlast the limit are logged. */
  async drain(): Promise<void> {
    if (this.size === 0) return
    const { closeTimeoutMs, logger } = this.#runner
    let isWaiting = true
    const wait = async (): Promise<void> => {
      while (isWaiting && this.size > 0) await Promise.allSettled(this.#running.keys())
    }
    await withTimeout(wait(), closeTimeoutMs, () => {
      isWaiting = false
      for (const { id, label } of this.#running.values()) {
        const message = `Job ${label} (${id}) was still running ${closeTimeoutMs} ms after close(), so its outcome is unknown. To wait longer, raise "closeTimeoutMs".`
        logger.error({ job: id }, message)
      }
      this.#running.clear()
    })
  }
}
