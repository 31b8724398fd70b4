import type { Outcome, Sent } from './command-log.ts'
import { textOf } from './keys.ts'
import { sizeOf } from './size.ts'

// What Redis's commands mean, whichever client sends them. Arguments come after the name.

type Args = unknown[]

/** A table from groups of names, with spaces between them. */
const byName = <Value>(...groups: [names: string, value: Value][]): Map<string, Value> =>
  new Map(groups.flatMap(([names, value]) => names.split(/\s+/).map((name) => [name, value])))

const counted = (at: number) => (args: Args) =>
  args.slice(at + 1, at + 1 + Math.max(Number(textOf(args[at])) || 0, 0))
const indexOf = (args: Args, word: string): number =>
  args.findIndex((arg) => textOf(arg).toUpperCase() === word)

function streams(args: Args): Args {
  const rest = args.slice(indexOf(args, 'STREAMS') + 1)
  return rest.slice(0, rest.length / 2)
}

/** Any other command has one key, its first argument. No other argument is ever shown. */
const KEYS = byName<(args: Args) => Args>(
  [
    `ACL ASKING AUTH BGSAVE CLIENT CLUSTER COMMAND CONFIG DEBUG ECHO FAILOVER FLUSHALL FLUSHDB
    FUNCTION HELLO HIMPORT INFO LATENCY MIGRATE MODULE PING PUBSUB REPLICAOF SCAN SCRIPT SELECT
    SENTINEL SHUTDOWN SLAVEOF SLOWLOG SWAPDB WAIT WAITAOF`,
    () => [],
  ],
  [
    `DEL EXISTS MGET PFCOUNT PFMERGE RENAME RENAMENX RPOPLPUSH SDIFF SDIFFSTORE SINTER SINTERSTORE
    SUNION SUNIONSTORE TOUCH UNLINK WATCH`,
    (args) => args,
  ],
  ['BLPOP BRPOP BRPOPLPUSH BZPOPMAX BZPOPMIN JSON.MGET', (args) => args.slice(0, -1)],
  ['BLMOVE COPY LMOVE SMOVE', (args) => args.slice(0, 2)],
  ['MSET MSETNX', (args) => args.filter((_, at) => at % 2 === 0)],
  ['BITOP MEMORY OBJECT XGROUP XINFO', (args) => args.slice(1, 2)],
  ['LMPOP SINTERCARD ZDIFF ZINTER ZINTERCARD ZMPOP ZUNION', counted(0)],
  ['BLMPOP BZMPOP EVAL EVAL_RO EVALSHA EVALSHA_RO FCALL FCALL_RO', counted(1)],
  ['XREAD XREADGROUP', streams],
)

/** The values that a command stores. */
const VALUES = byName<(args: Args) => unknown>(
  ['APPEND GETSET PUBLISH SET SETNX', (args) => args[1]],
  ['JSON.SET PSETEX SETEX', (args) => args[2]],
  ['MSET MSETNX', (args) => args.filter((_, at) => at % 2 === 1)],
  ['HMSET HSET HSETNX LPUSH RPUSH SADD', (args) => args.slice(1)],
)

/** How a reply tells what was found: by `null`, by a `null` for each, by being empty, or by a count. */
type Read = 'one' | 'each' | 'collection' | 'count' | 'range' | 'other'

const READS = byName<Read>(
  ['GET GETDEL GETEX HGET JSON.GET', 'one'],
  ['HMGET JSON.MGET MGET', 'each'],
  ['HGETALL HKEYS HVALS SMEMBERS', 'collection'],
  ['EXISTS HEXISTS', 'count'],
  ['GETRANGE LRANGE XRANGE XREVRANGE ZRANGE ZRANGEBYSCORE ZREVRANGE ZREVRANGEBYSCORE', 'range'],
  ['HLEN LINDEX LLEN PTTL SCARD SISMEMBER STRLEN TTL TYPE ZCARD ZRANK ZSCORE', 'other'],
)

/** Clients also send these of their own accord, as they connect or to keep a connection alive. */
export const HOUSEKEEPING =
  /^(ASKING|AUTH|CLIENT|CLUSTER|HELLO|INFO|PING|QUIT|READONLY|ROLE|SELECT|SENTINEL|[PS]?(UN)?SUBSCRIBE)$/
/** Redis may quote their arguments in an error. */
const TAKES_PASSWORD = /^(ACL|AUTH|CONFIG|HELLO|MIGRATE|SENTINEL)$/
const ROUTINE_ERROR = /^(NOSCRIPT|MOVED|ASK) |watched keys|transaction was discarded/

export function describe(
  command: string,
  args: Args,
): Pick<Sent, 'keys' | 'reads' | 'bytesWritten'> {
  const read = READS.get(command)
  const values = VALUES.get(command)
  return {
    keys: KEYS.get(command)?.(args) ?? args.slice(0, 1),
    reads: read && (read === 'range' ? 'range' : 'whole'),
    bytesWritten: values && sizeOf(values(args)),
  }
}

export function passwordIn(command: string, args: Args): string | undefined {
  if (command === 'AUTH') return textOf(args.at(-1))
  const at = command === 'HELLO' ? indexOf(args, 'AUTH') : -1
  return at < 0 ? undefined : textOf(args[at + 2])
}

function isEmpty(reply: unknown): boolean {
  if (reply instanceof Map || reply instanceof Set) return reply.size === 0
  return (Array.isArray(reply) ? reply : Object.keys(reply ?? {})).length === 0
}

/** A client may have turned the reply into text, an object, a `Map` or a boolean. */
export function outcomeOf(command: string, keyCount: number, reply: unknown): Outcome {
  const read = READS.get(command)
  if (!read || read === 'other') return {}
  if (read === 'range') return { bytesRead: sizeOf(reply) }
  if (read === 'count') {
    const hits = Number(textOf(reply === true ? 1 : reply)) || 0
    // Bun's `exists` answers with a boolean, which does not say how many of several keys it found.
    if (typeof reply === 'boolean' && keyCount > 1) return {}
    return { found: { hits, misses: keyCount - hits } }
  }
  const answers = read === 'each' && Array.isArray(reply) ? reply : [reply]
  const hits = answers.filter((it) => (read === 'collection' ? !isEmpty(it) : it != null)).length
  const found = { hits, misses: answers.length - hits }
  return { found, bytesRead: hits > 0 ? sizeOf(reply) : undefined }
}

export function failureOf(command: string, message: string): Outcome {
  const error = TAKES_PASSWORD.test(command) ? message.replace(/ +['`"].*/s, '') : message
  return {
    error: error.replace(/,? with args beginning with.*/s, ''),
    isRoutine: ROUTINE_ERROR.test(message),
  }
}
