import { optionError } from '../../options/check.ts'

export interface RedisConnection {
  /** For ioredis. */
  options: Record<string, unknown>
  /** For BullMQ: what all its keys start with. */
  prefix: string
}

/**
 * Puts a connection in the form that every release of BullMQ reads. Early ones ignore `url`, and
 * connect to the default Redis. None can use ioredis's `keyPrefix`, which their scripts do not see.
 */
export function redisConnection(given: string | Record<string, unknown>): RedisConnection {
  const { url, ...rest }: Record<string, unknown> =
    typeof given === 'string' ? { url: given } : given
  const isUrl = typeof url === 'string' && /^rediss?:\/\//.test(url)
  const all: Record<string, unknown> = isUrl
    ? { ...rest, ...readUrl(url, rest.tls) }
    : (given as typeof rest)
  const { keyPrefix, ...options } = all
  return { options, prefix: `${keyPrefix ?? ''}bull` }
}

function readUrl(text: string, tls: unknown): Record<string, unknown> {
  try {
    const url = new URL(text)
    const query = [...url.searchParams].map(([name, value]) => [
      name,
      /^\d+$/.test(value) && !/password|name|prefix/i.test(name) ? Number(value) : value,
    ])
    const parts = Object.entries({
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port),
      db: Number(url.pathname.slice(1)),
      username: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      tls: url.protocol === 'rediss:' && (tls ?? {}),
    })
    return Object.fromEntries([...query, ...parts.filter(([, value]) => value)])
  } catch {
    const problem = 'The "connection" is not a valid URL. Percent-encode its password.'
    throw optionError('bullQueue', problem)
  }
}
