import { ownerOf } from '../../patching/patches.ts'
import type { PlanStep } from '../data.ts'
import { MYSQL_EXPLAIN, mysqlPlan } from '../explain/plans.ts'
import { secondStream } from '../explain/transport.ts'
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
function connectLike(like: Client): Client {
  const { config } = like
  const own = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config))
  Object.assign(own, {
    stream: config.stream && secondStream(config.stream, like.stream),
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

/** Without `values`, the text has them in place already. */
export async function explainMysql(
  like: Client,
  sql: string,
  values?: unknown,
): Promise<PlanStep[]> {
  const client = connectLike(like)
  const send = (method: 'query' | 'execute', options: object) =>
    new Promise<Record<string, unknown>[]>((resolve, reject) => {
      client[method]({ ...options, timeout: 3000 }, (error, rows) =>
        error ? reject(error) : resolve(rows),
      )
    })
  try {
    // The planner may call a stored function. Nothing is committed, and a SELECT can write nothing.
    const reads = analyze(sql, 'mysql').type === 'select'
    await send('query', { sql: `START TRANSACTION${reads ? ' READ ONLY' : ''}` })
    const options = { sql: MYSQL_EXPLAIN + sql, values, namedPlaceholders: !!values }
    return mysqlPlan(await send(values ? 'execute' : 'query', options))
  } finally {
    client.destroy()
  }
}
