import { checkOptions } from '../../options/check.ts'
import { isObject, matches, must, type Rules } from '../../options/rules.ts'
import { wholeNumber } from '../option-rules.ts'
import type { QueueDriver } from './job.ts'
import { redisConnection } from './redis-connection.ts'
import { RedisQueue } from './redis-queue.ts'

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

function isConnection(value: unknown): boolean {
  if (typeof value === 'string') return /^rediss?:\/\//.test(value)
  // An ioredis client has `duplicate`. The queue opens and closes clients of its own.
  return isObject(value) && typeof value.duplicate !== 'function'
}

const OPTION_RULES: Rules = {
  connection: must('a redis:// URL or connection options, not a client', isConnection, {
    secret: true,
  }),
  name: must('a string with no colon', matches(/^[^:]+$/), { secret: true }),
  concurrency: wholeNumber(1),
  stalledMs: wholeNumber(1),
  timeoutMs: wholeNumber(1),
}

/**
 * Keeps a broker's jobs in Redis, through BullMQ. A process takes jobs once it calls `broker.work()`.
 * @example const broker = createBroker({ queue: bullQueue({ connection: process.env.REDIS_URL }) })
 */
export function bullQueue(given: string | BullQueueOptions): QueueDriver {
  const options = typeof given === 'string' ? { connection: given } : given
  checkOptions('bullQueue', options, OPTION_RULES, ['connection'])
  const { name = 'services', concurrency = 1, stalledMs = 30_000, timeoutMs = 5000 } = options
  const connection = redisConnection(options.connection)
  return (runner) => new RedisQueue(runner, { connection, name, concurrency, stalledMs, timeoutMs })
}
