import { ownerOf } from '../../patching/patches.ts'
import type { PlanStep } from '../data.ts'
import { MYSQL_EXPLAIN, mysqlPlan } from '../explain/plans.ts'
import { secondStream } from '../explain/transport.ts'
import type { Explain } from '../record/connection.ts'
import { type Settings, statementsFor } from '../record/session-settings.ts'
import { analyze } from '../sql/analysis.ts'

type Send = (
  options: object,
  done: (error: unknown, rows: Record<string, unknown>[]) => void,
) => void

export interface Client {
  config: {
    host: string
    port: number
    socketPath?: string
    database?: string
    stream?: unknown
    clientFlags: number
  }
  stream: unknown
  query: Send
  execute: Send
  format(sql: string, values: unknown, namedPlaceholders?: boolean): string
  escape(value: unknown): string
  on(event: 'error', listener: () => void): void
  destroy(): void
}

const MULTI_STATEMENTS = 0x10000

/** A connection of its own, since any of the app's may be in a transaction. */
function connectLike(like: Client, database: string | undefined): Client {
  const { config } = like
  const own = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config))
  Object.assign(own, {
    stream: config.stream && secondStream(config.stream, like.stream),
    database,
    pool: undefined,
    queryFormat: undefined,
    namedPlaceholders: false,
    rowsAsArray: false,
    nestTables: undefined,
    typeCast: true,
    clientFlags: config.clientFlags & ~MULTI_STATEMENTS,
  })
  // The class of a pool's connections takes other arguments.
  // Not `?.`, which Bun 1.3 inlines into the `new` below, where it is a syntax error.
  const Plain = (ownerOf(Object.getPrototypeOf(like), 'addCommand') as object).constructor
  const client = new (Plain as new (options: object) => Client)({ config: own })
  client.on('error', () => {})
  return client
}

/** Plans a statement that runs on `like` now, in the database that it is using now. */
export function explainLike(
  like: Client,
  settings: Settings = [],
  format?: (sql: string, values: unknown) => string,
): Explain {
  const { database } = like.config
  return (sql, values) => {
    const setUp = statementsFor(settings)
    const text = format ? format(sql, values) : sql
    return explain(connectLike(like, database), setUp, text, format ? undefined : values)
  }
}

/** Without `values`, the text has them in place already. */
async function explain(
  client: Client,
  setUp: string[],
  sql: string,
  values: unknown,
): Promise<PlanStep[]> {
  const send = (method: 'query' | 'execute', options: object) =>
    new Promise<Record<string, unknown>[]>((resolve, reject) => {
      client[method]({ ...options, timeout: 3000 }, (error, rows) =>
        error ? reject(error) : resolve(rows),
      )
    })
  try {
    for (const use of setUp) await send('query', { sql: use })
    // The planner may call a stored function. Nothing is committed, and a SELECT can write nothing.
    const reads = analyze(sql, 'mysql').type === 'select'
    await send('query', { sql: `START TRANSACTION${reads ? ' READ ONLY' : ''}` })
    const options = { sql: MYSQL_EXPLAIN + sql, values, namedPlaceholders: !!values }
    return mysqlPlan(await send(values ? 'execute' : 'query', options))
  } finally {
    client.destroy()
  }
}
