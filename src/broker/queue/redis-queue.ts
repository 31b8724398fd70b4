import type { Job as BullJob, Queue as BullQueue, Worker as BullWorker } from 'bullmq'
import { withTimeout } from '../../events/timeout.ts'
import { messageOf } from '../errors.ts'
import { detached } from './detached.ts'
import { type Job, type JobRunner, type Queue, queueClosed } from './job.ts'
import { loadBullMQ } from './load-bullmq.ts'
import { labelOf } from './runner.ts'
import { fromStored, toStored } from './stored-job.ts'

/** How often a job is restarted after its worker dies. Beyond that, the job is the likely cause. */
const MAX_STALLS = 3

/** The options of `bullQueue()`, checked and with their defaults filled in. */
interface Settings {
  connection: object
  name: string
  concurrency: number
  stalledMs: number
  timeoutMs: number
}

/** Adds jobs to a BullMQ queue, and runs them. Each of its two connections opens on first use. */
export class RedisQueue implements Queue {
  readonly #runner: JobRunner
  readonly #settings: Settings
  /** Jobs and their reports, which `close` waits for however long they take. */
  readonly #running = new Set<Promise<unknown>>()
  #producer: Promise<BullQueue> | undefined
  #worker: Promise<BullWorker> | undefined
  #closing: Promise<void> | undefined
  #closed = false
  #lastRedisError: string | undefined

  constructor(runner: JobRunner, settings: Settings) {
    this.#runner = runner
    this.#settings = settings
  }

  async add(job: Job): Promise<void> {
    if (this.#closed) throw queueClosed()
    const data = toStored(job)
    this.#producer ??= detached(() => this.#openProducer())
    const producer = await this.#producer
    try {
      // Wait for the connection first. If `add` itself waited and timed out, it would still add the
      // job once Redis was back, after the caller had been told that it failed.
      await this.#withTimeout(producer.waitUntilReady())
      const adding = producer.add(labelOf(job), data, {
        jobId: job.id,
        delay: job.delayMs,
        attempts: job.attempts,
        backoff: { type: 'exponential', delay: job.backoffMs },
        removeOnComplete: true,
      })
      await this.#withTimeout(adding)
      this.#lastRedisError = undefined
    } catch (cause) {
      const reason = this.#lastRedisError ?? messageOf(cause)
      throw new Error(`Redis did not take the job ${labelOf(job)}: ${reason}`, { cause })
    }
  }

  async work(): Promise<void> {
    if (this.#closing) throw queueClosed()
    this.#worker ??= detached(() => this.#openWorker())
    await this.#worker
  }

  close(): Promise<void> {
    this.#closing ??= this.#close()
    return this.#closing
  }

  async #close(): Promise<void> {
    const worker = await this.#worker?.catch(() => undefined)
    // Force the close if Redis is down and no job is running. A graceful one would wait for Redis,
    // and keep the process alive for half a minute.
    const force = this.#lastRedisError !== undefined && this.#running.size === 0
    const stopping = worker?.close(force)
    while (this.#running.size > 0) await Promise.allSettled(this.#running)
    // New jobs are refused only from here on, since a running job may queue another.
    this.#closed = true
    const producer = await this.#producer?.catch(() => undefined)
    await Promise.all([this.#release(worker, stopping), this.#release(producer, producer?.close())])
  }

  async #release(
    client: BullQueue | BullWorker | undefined,
    closing?: Promise<void>,
  ): Promise<void> {
    if (closing)
      await this.#withTimeout(closing).catch(() => void client?.disconnect().catch(() => {}))
  }

  async #openProducer(): Promise<BullQueue> {
    const { Queue } = await loadBullMQ()
    const connection = { ...this.#settings.connection, enableOfflineQueue: false }
    return new Queue(this.#settings.name, { connection }).on('error', this.#onRedisError)
  }

  async #openWorker(): Promise<BullWorker> {
    const { Worker } = await loadBullMQ()
    const { name, connection, concurrency, stalledMs } = this.#settings
    const worker = new Worker(name, (stored) => this.#track(this.#process(stored)), {
      connection: { ...connection, maxRetriesPerRequest: null },
      concurrency,
      lockDuration: stalledMs,
      stalledInterval: stalledMs,
      maxStalledCount: MAX_STALLS,
    })
    return worker.on('error', this.#onRedisError).on('failed', (stored, error) => {
      // An `UnrecoverableError` means that BullMQ failed the job itself, as after too many stalls.
      // Other errors came from `#process`, and have been reported already.
      const job = error.name === 'UnrecoverableError' ? fromStored(stored?.data) : undefined
      if (job) void this.#track(this.#runner.abandon(job, stored?.attemptsMade ?? 0, error))
    })
  }

  async #process(stored: BullJob): Promise<void> {
    this.#lastRedisError = undefined
    const job = fromStored(stored.data)
    if (!job) {
      const message = `Job ${stored.id} on the queue "${this.#settings.name}" is not a broker's. Give bullQueue() a "name" of its own.`
      this.#runner.logger.error({ job: stored.id }, message)
      throw new Error(message)
    }
    try {
      await this.#runner.run(job, stored.attemptsMade + 1)
    } catch (cause) {
      // Rethrow as a plain Error: BullMQ treats some error names as commands, and cannot handle a
      // thrown `undefined`.
      const error = new Error(messageOf(cause))
      throw cause instanceof Error ? Object.assign(error, { stack: cause.stack }) : error
    }
  }

  #track(work: Promise<void>): Promise<void> {
    this.#running.add(work)
    return work.finally(() => this.#running.delete(work))
  }

  /** Logs a connection error once, though every attempt to reconnect repeats it. */
  readonly #onRedisError = (err: NodeJS.ErrnoException): void => {
    const message = err.message || err.code
    if (message === this.#lastRedisError || this.#closed) return
    this.#lastRedisError = message
    this.#runner.logger.error({ err }, `The queue "${this.#settings.name}" has trouble with Redis.`)
  }

  #withTimeout(work: Promise<unknown>): Promise<unknown> {
    const { timeoutMs } = this.#settings
    return withTimeout(work, timeoutMs, () => {
      throw new Error(`no answer in ${timeoutMs} ms`)
    })
  }
}
