import type { CallSite } from '../../src/authoring/index.ts'

export interface CacheCommand {
  /** `redis`, or a KV namespace's name in `env`. */
  store: string
  client: 'ioredis' | 'node-redis' | 'Bun' | 'KV'
  /** A Redis server's address, where its client tells it. */
  server?: string
  /** As in `GET` for Redis, and `get` for KV. */
  command: string
  /** Its first keys, with commas between them. Empty if it has none. */
  key: string
  /** If `key` is masked: a number that the request's commands for the same key share. */
  keyNumber?: number
  /** Present if it has more than one key. */
  keyCount?: number
  /** For a lookup: whether all that it asked for was found. */
  hit?: boolean
  /** For a lookup of several keys or fields. */
  hits?: number
  misses?: number
  /** The size of the values that it read or wrote, where that is known. */
  bytes?: number
  batch?: 'pipeline' | 'multi'
  error?: string
  /** It had no answer when the profile was made. */
  pending?: true
  startMs: number
  durationMs: number
  site?: CallSite
}

/** Commands of one name from one place: a read in a loop, or those that failed. */
export interface CacheFinding {
  type: 'repeated-read' | 'failed'
  command: string
  /** The first one's. */
  key: string
  count: number
  /** Every one of them had that key. */
  sameKey: boolean
  error?: string
  site?: CallSite
  /** The lines that led to `site`, nearest first. */
  callers?: CallSite[]
}

export interface UnreadClient {
  library: string
  /** Why its commands are missing, and what to change. */
  message: string
}

export interface CacheData {
  count: number
  /** Each key or field that was looked up counts once. */
  hits: number
  misses: number
  failed: number
  /** The time during which at least one command was waiting for its answer. */
  durationMs: number
  bytesRead: number
  bytesWritten: number
  /** Commands that are counted but not listed. */
  omitted: number
  findings: CacheFinding[]
  commands: CacheCommand[]
  unread?: UnreadClient[]
}

export const emptyData = (): CacheData => ({
  count: 0,
  hits: 0,
  misses: 0,
  failed: 0,
  durationMs: 0,
  bytesRead: 0,
  bytesWritten: 0,
  omitted: 0,
  findings: [],
  commands: [],
})
