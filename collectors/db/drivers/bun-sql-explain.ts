import type { PlanStep } from '../data.ts'
import { MYSQL_EXPLAIN, mysqlPlan, POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'

type Rows = Record<string, unknown>[]

export interface Options {
  adapter: string
  hostname?: string
  port?: number
  database?: string
}

export interface Sql {
  options: Options
  unsafe(text: string, values?: unknown): Promise<Rows>
  begin<T>(mode: string, work: (transaction: Sql) => Promise<T>): Promise<T>
  close(): Promise<void>
}

export type SqlClass = new (options: object) => Sql

/** On a connection of its own, since any of the app's may be in a transaction. */
export async function explainBunSql(
  Client: SqlClass,
  like: Options,
  text: string,
  values: unknown,
): Promise<PlanStep[]> {
  const own = { ...like, max: 1, onconnect: undefined, onclose: undefined }
  const sql = new Client({ adapter: like.adapter, hostname: like.hostname, max: 1 })
  // These are parsed already, and parsing them again would lose the TLS mode and the search path.
  Object.assign(sql.options, own)
  try {
    if (like.adapter !== 'postgres')
      return mysqlPlan(await sql.unsafe(MYSQL_EXPLAIN + text, values))
    return await sql.begin('read only', async (transaction) => {
      await transaction.unsafe('SET LOCAL statement_timeout = 3000')
      const [row] = await transaction.unsafe(POSTGRES_EXPLAIN + text, values)
      return postgresPlan(row?.['QUERY PLAN'])
    })
  } finally {
    sql.close().catch(() => {})
  }
}
