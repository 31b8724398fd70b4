import type { Job as BullJob, Queue as BullQueue, Worker as BullWorker } from 'bullmq'
import { withTimeout } from '../../events/timeout.ts'
import { messageOf } from '../errors.ts'
import { detached } from './detached.ts'
import { type Job, type JobRunner, type Queue, queueClosed } from './job.ts'
import { loadBullMQ } from './load-bullmq.ts'
import type { RedisConnection } from './redis-connection.ts'
import { labelOf } from './runner.ts'
import { RunningJobs } from './running-jobs.ts'
import { fromStored, toStored } from './stored-job.ts'

/** How often a job is restarted after its worker dies. Beyond that, the job is the likely cause. */
const MAX_STALLS = 3
/** The cache collector leaves out the commands of a client with this option. */
const UNRECORDED = { ownedByLantern: true }

/** The options of `bullQueue()`, checked and with their defaults filled in. */
interface Settings {
  connection: RedisConnection
  name: string
  concurrency: number
  stalledMs: number
  timeoutMs: number
}

/** Redis answered with an error, or ioredis had no connection to send the command on. */
const isRefusal = (error: unknown): boolean =>
  Object(error).name === 'ReplyError' || messageOf(error).includes('enableOfflineQueue')

/** Adds jobs to a BullMQ queue, and runs them. Each of its two connections opens on first use. */
export class RedisQueue implements Queue {
  readonly #runner: JobRunner
  readonly #settings: Settings
  readonly #running: RunningJobs
  /** The errors that `#process` threw, which have been reported already. */
  readonly #reported = new WeakSet<Error>()
  #producer: Promise<BullQueue> | undefined
  #worker: Promise<BullWorker> | undefined
  #closing: Promise<void> | undefined
  #closed = false
  #lastRedisError: string | undefined

  constructor(runner: JobRunner, settings: Settings) {
    this.#runner = runner
    this.#settings = settings
    this.#running = new RunningJobs(runner)
  }

  async add(job: Job): Promise<void> {
    if (this.#closed) throw queueClosed()
    const data = toStored(job)
    this.#producer ??= detached(() => this.#openProducer())
    const producer = await this.#producer
    let isSent = false
    try {
      // Wait for the connection first. If `add` itself waited and timed out, it would still add the
      // job once Redis was back, after the caller had been told that it failed.
      await this.#withTimeout(producer.waitUntilReady())
      isSent = true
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
      if (isSent && !isRefusal(cause)) {
        const message = `Redis did not confirm the job ${labelOf(job)} (${job.id}): ${reason}. Its outcome is unknown, and it may still run.`
        throw Object.assign(new Error(message, { cause }), { jobId: job.id })
      }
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
    await this.#running.drain()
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
    const { options, prefix } = this.#settings.connection
    const connection = { ...options, ...UNRECORDED, enableOfflineQueue: false }
    return new Queue(this.#settings.name, { connection, prefix }).on('error', this.#onRedisError)
  }

  async #openWorker(): Promise<BullWorker> {
    const { Worker } = await loadBullMQ()
    const { name, connection, concurrency, stalledMs } = this.#settings
    const run = (stored: BullJob): Promise<void> =>
      this.#running.track(stored.id, stored.name, this.#process(stored))
    const worker = new Worker(name, run, {
      connection: { ...connection.options, ...UNRECORDED, maxRetriesPerRequest: null },
      prefix: connection.prefix,
      concurrency,
      lockDuration: stalledMs,
      stalledInterval: stalledMs,
      maxStalledCount: MAX_STALLS,
    })
    return worker.on('error', this.#onRedisError).on('failed', (stored, error) => {
      // Any other error means that BullMQ failed the job itself, as after too many stalls.
      const job = this.#reported.has(error) ? undefined : fromStored(stored?.data)
      if (!job) return
      const reporting = this.#runner.abandon(job, stored?.attemptsMade ?? 0, error)
      void this.#running.track(job.id, labelOf(job), reporting)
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
      this.#reported.add(error)
      throw cause instanceof Error ? Object.assign(error, { stack: cause.stack }) : error
    }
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
