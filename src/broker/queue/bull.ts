import type { Job as BullJob, Queue as BullQueue, Worker as BullWorker } from 'bullmq'
import { withTimeout } from '../../events/timeout.ts'
import { checkKeys, checkWholeNumber, isRecord } from '../checks.ts'
import { messageOf } from '../errors.ts'
import { loadBullMQ } from './bullmq.ts'
import { detached } from './detached.ts'
import { type Job, type JobRunner, type Queue, type QueueDriver, queueClosed } from './job.ts'
import { labelOf } from './runner.ts'
import { fromStored, toStored } from './stored-job.ts'

export interface BullQueueOptions {
  /** A `redis://` URL, or ioredis's connection options. */
  connection: string | Record<string, unknown>
  /** The BullMQ queue. Default `services`. */
  name?: string
  /** How many jobs this process runs at once. Default 1. */
  concurrency?: number
  /** A job whose worker has been silent for this long is given to another. Default 30,000. */
  stalledMs?: number
  /** How long `queue()` waits for Redis before it fails. Default 5,000. */
  timeoutMs?: number
}

const KEYS = ['connection', 'name', 'concurrency', 'stalledMs', 'timeoutMs']
/** A job that has lost more workers than this is probably what kills them. */
const MAX_LOST_WORKERS = 3

/**
 * Keeps a broker's jobs in Redis, through BullMQ. A process takes jobs once it calls `broker.work()`.
 * @example const broker = createBroker({ queue: bullQueue({ connection: process.env.REDIS_URL }) })
 */
export function bullQueue(given: string | BullQueueOptions): QueueDriver {
  const options = typeof given === 'string' ? { connection: given } : given
  checkKeys('bullQueue()', options, KEYS)
  const { name = 'services', concurrency = 1, stalledMs = 30_000, timeoutMs = 5000 } = options
  checkWholeNumber('concurrency', concurrency, 1)
  checkWholeNumber('stalledMs', stalledMs, 1)
  checkWholeNumber('timeoutMs', timeoutMs, 1)
  if (typeof name !== 'string' || !/^[^:]+$/.test(name)) {
    throw new TypeError('bullQueue(): "name" must be a string with no colon.')
  }
  const isUrl = typeof options.connection === 'string' && /^rediss?:\/\//.test(options.connection)
  const connection = isUrl ? { url: options.connection } : options.connection
  if (!isRecord(connection) || typeof connection.duplicate === 'function') {
    throw new TypeError(
      'bullQueue(): "connection" must be a redis:// URL or connection options. It opens its own clients.',
    )
  }
  return (runner) => new RedisQueue(runner, { connection, name, concurrency, stalledMs, timeoutMs })
}

type Settings = Required<Omit<BullQueueOptions, 'connection'>> & { connection: object }

class RedisQueue implements Queue {
  readonly #runner: JobRunner
  readonly #settings: Settings
  /** Jobs and their reports, which `close` waits for however long they take. */
  readonly #running = new Set<Promise<unknown>>()
  #producer: Promise<BullQueue> | undefined
  #worker: Promise<BullWorker> | undefined
  #closing: Promise<void> | undefined
  #closed = false
  #lastFault: string | undefined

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
      // Apart, so that a job whose caller was told of a failure is not added once Redis is back.
      await this.#inTime(producer.waitUntilReady())
      const adding = producer.add(labelOf(job), data, {
        jobId: job.id,
        delay: job.delayMs,
        attempts: job.attempts,
        backoff: { type: 'exponential', delay: job.backoffMs },
        removeOnComplete: true,
      })
      await this.#inTime(adding)
      this.#lastFault = undefined
    } catch (cause) {
      const reason = this.#lastFault ?? messageOf(cause)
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
    // A polite close waits for Redis, and with Redis down keeps the process alive for half a minute.
    const isStranded = this.#lastFault !== undefined && this.#running.size === 0
    const stopping = worker?.close(isStranded)
    while (this.#running.size > 0) await Promise.allSettled(this.#running)
    // Only now, since a running job may queue the next.
    this.#closed = true
    const producer = await this.#producer?.catch(() => undefined)
    await Promise.all([this.#release(worker, stopping), this.#release(producer, producer?.close())])
  }

  async #release(
    client: BullQueue | BullWorker | undefined,
    closing?: Promise<void>,
  ): Promise<void> {
    if (closing) await this.#inTime(closing).catch(() => void client?.disconnect().catch(() => {}))
  }

  async #openProducer(): Promise<BullQueue> {
    const { Queue } = await loadBullMQ()
    const connection = { ...this.#settings.connection, enableOfflineQueue: false }
    return new Queue(this.#settings.name, { connection }).on('error', this.#onFault)
  }

  async #openWorker(): Promise<BullWorker> {
    const { Worker } = await loadBullMQ()
    const { name, connection, concurrency, stalledMs } = this.#settings
    const worker = new Worker(name, (stored) => this.#track(this.#process(stored)), {
      connection: { ...connection, maxRetriesPerRequest: null },
      concurrency,
      lockDuration: stalledMs,
      stalledInterval: stalledMs,
      maxStalledCount: MAX_LOST_WORKERS,
    })
    return worker.on('error', this.#onFault).on('failed', (stored, error) => {
      // BullMQ gave it up without running it. What `#process` throws has been reported already.
      const job = error.name === 'UnrecoverableError' ? fromStored(stored?.data) : undefined
      if (job) void this.#track(this.#runner.abandon(job, stored?.attemptsMade ?? 0, error))
    })
  }

  async #process(stored: BullJob): Promise<void> {
    this.#lastFault = undefined
    const job = fromStored(stored.data)
    if (!job) {
      const message = `Job ${stored.id} on the queue "${this.#settings.name}" is not a broker's. Give bullQueue() a "name" of its own.`
      this.#runner.logger.error({ job: stored.id }, message)
      throw new Error(message)
    }
    try {
      await this.#runner.run(job, stored.attemptsMade + 1)
    } catch (cause) {
      // A plain Error, since BullMQ acts on some names, and cannot take a thrown `undefined`.
      const error = new Error(messageOf(cause))
      throw cause instanceof Error ? Object.assign(error, { stack: cause.stack }) : error
    }
  }

  #track(work: Promise<void>): Promise<void> {
    this.#running.add(work)
    return work.finally(() => this.#running.delete(work))
  }

  /** Each attempt to reconnect fails alike, and is logged once. */
  readonly #onFault = (err: NodeJS.ErrnoException): void => {
    const fault = err.message || err.code
    if (fault === this.#lastFault || this.#closed) return
    this.#lastFault = fault
    this.#runner.logger.error({ err }, `The queue "${this.#settings.name}" has trouble with Redis.`)
  }

  #inTime(work: Promise<unknown>): Promise<unknown> {
    const { timeoutMs } = this.#settings
    return withTimeout(work, timeoutMs, () => {
      throw new Error(`no answer in ${timeoutMs} ms`)
    })
  }
}
