import type { PlanStep } from '../data.ts'
import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { requireSameTransport, secondStream } from '../explain/transport.ts'

export interface Result {
  rowCount: number | null
  rows: unknown[][]
}

export interface Client {
  host: string
  port: number
  database: string
  password: unknown
  enableChannelBinding?: boolean
  connectionParameters: object
  connection?: { stream?: unknown; parsedStatements?: Record<string, string> }
  connect(): Promise<void>
  query(config: string | object): Promise<Result>
  on(event: 'error', listener: () => void): void
  end(): Promise<void>
}

interface Pool {
  options?: { stream?: unknown; password?: unknown }
}

const SETS_SEARCH_PATH = /^\s*set\s+(session\s+)?search_path\b[^;]*;?\s*$/i
const searchPaths = new WeakMap<Client, string>()
const poolOptions = new WeakMap<Client, Pool['options']>()

/** Knex and others set it as they connect, and a plan needs the same tables. */
export function noteSearchPath(client: Client, sql: string): void {
  if (SETS_SEARCH_PATH.test(sql)) searchPaths.set(client, sql)
}

/** A client keeps only the results of its `stream` and `password` functions. Its pool has both. */
export function notePool(client: Client, pool: Pool): void {
  poolOptions.set(client, pool.options)
}

function clientLike(like: Client): Client {
  const { stream, password } = poolOptions.get(like) ?? {}
  const inUse = like.connection?.stream
  const client = new (like.constructor as new (config: object) => Client)({
    ...like.connectionParameters,
    // A function gives a token, and the one that it gave the app may have expired.
    password: typeof password === 'function' ? password : like.password,
    stream: stream && secondStream(stream, inUse),
    enableChannelBinding: like.enableChannelBinding,
    connectionTimeoutMillis: 3000,
  })
  if (!stream) requireSameTransport(client.connection?.stream, inUse, like.port)
  client.on('error', () => {})
  return client
}

/** On a connection of its own, since any of the app's may be in a transaction. */
export async function explainPg(like: Client, sql: string, values: unknown): Promise<PlanStep[]> {
  const client = clientLike(like)
  try {
    await client.connect()
    await client.query(
      `BEGIN READ ONLY; SET LOCAL statement_timeout = 3000; ${searchPaths.get(like) ?? ''}`,
    )
    // In the extended protocol the server itself refuses a text of several statements.
    const query = { text: POSTGRES_EXPLAIN + sql, values, queryMode: 'extended', rowMode: 'array' }
    return postgresPlan((await client.query(query)).rows[0]?.[0])
  } finally {
    client.end().catch(() => {})
  }
}
