import { checkOptions } from '../../options/check.ts'
import { count, isText, must } from '../../options/rules.ts'
import { persistentStore } from '../persistent-store.ts'
import type { Store } from '../store.ts'
import { StoreLog } from '../store-log.ts'
import { describeServer, isRedisUrl } from './address.ts'
import { RedisBackend } from './redis-backend.ts'

export interface RedisStoreOptions {
  /** `redis://[[user]:password@]host[:port][/database]`, or `rediss://` for TLS. */
  url: string
  /** The start of every key. Give each app that shares a Redis its own. Default `'lantern:'`. */
  prefix?: string | undefined
  /** Default 1,000. */
  maxProfiles?: number | undefined
  /** The size of all profiles as JSON. Default 32 MiB. */
  maxBytes?: number | undefined
}

const RULES = {
  url: must('a URL such as "redis://localhost:6379"', isRedisUrl, { secret: true }),
  prefix: must('a text such as "shop:lantern:"', isText),
  maxProfiles: count,
  maxBytes: count,
}

/**
 * Keeps one history in Redis for several processes, with live updates from all. Needs `ioredis`.
 * @example app.use(lantern({ store: redisStore({ url: 'redis://localhost:6379' }) }))
 */
export function redisStore(options: RedisStoreOptions): Store {
  checkOptions('redisStore', options, RULES, ['url'])
  const { url, prefix = 'lantern:', maxProfiles = 1000, maxBytes = 32 * 1024 * 1024 } = options
  const log = new StoreLog(() => describeServer(url))
  const backend = new RedisBackend({ url, prefix, maxProfiles, maxBytes }, log)
  return persistentStore(backend, log, maxBytes)
}
