import type { PlanStep } from '../data.ts'
import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { requireSameTransport, secondStream } from '../explain/transport.ts'
import type { Explain } from '../record/connection.ts'
import { type Settings, statementsFor } from '../record/session-settings.ts'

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
  connectionParameters: { user?: string; options?: string }
  connection?: { stream?: unknown; parsedStatements?: Record<string, string> }
  connect(): Promise<void>
  query(config: string | object): Promise<Result>
  on(event: 'error', listener: () => void): void
  end(): Promise<void>
}

interface Pool {
  options?: { stream?: unknown; password?: unknown }
}

const poolOptions = new WeakMap<Client, Pool['options']>()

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

/** Plans a statement that ran on `like`, under the settings that its session had then. */
export const explainLike =
  (like: Client, settings: Settings = []): Explain =>
  (sql, values) =>
    explain(like, statementsFor(settings), sql, values)

/** On a connection of its own, since any of the app's may be in a transaction. */
async function explain(
  like: Client,
  setUp: string[],
  sql: string,
  values: unknown,
): Promise<PlanStep[]> {
  const client = clientLike(like)
  try {
    await client.connect()
    await client.query(
      ['BEGIN READ ONLY', 'SET LOCAL statement_timeout = 3000', ...setUp].join(';'),
    )
    // In the extended protocol the server itself refuses a text of several statements.
    const query = { text: POSTGRES_EXPLAIN + sql, values, queryMode: 'extended', rowMode: 'array' }
    return postgresPlan((await client.query(query)).rows[0]?.[0])
  } finally {
    client.end().catch(() => {})
  }
}
