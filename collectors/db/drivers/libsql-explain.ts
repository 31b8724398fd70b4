import type { PlanStep } from '../data.ts'
import { SQLITE_EXPLAIN, sqlitePlan } from '../explain/plans.ts'
import { Refusal } from '../record/connection.ts'

export interface ResultSet {
  columns: string[]
  rows: Record<string, unknown>[]
  rowsAffected: number
}

export interface Client {
  protocol: string
  execute(statement: string | { sql: string; args: unknown }): Promise<ResultSet>
  close(): void
}

type CreateClient = (config: { url: string }) => Client

let createLocalClient: CreateClient | undefined

/** Takes the exports of the local client's module. */
export function noteLocalClient(exports: unknown): void {
  createLocalClient = Object(exports).createClient ?? createLocalClient
}

/** An empty database with the same tables, indexes and statistics, and so the same plans. */
async function copySchema(from: Client, to: Client): Promise<void> {
  const { rows } = await from.execute('SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL')
  // SQLite's own tables, and those that a virtual table has just made, are refused.
  for (const { sql } of rows) await to.execute(String(sql)).catch(() => {})
  if (!rows.some(({ name }) => name === 'sqlite_stat1')) return
  await to.execute('ANALYZE sqlite_master')
  for (const { tbl, idx, stat } of (await from.execute('SELECT * FROM sqlite_stat1')).rows) {
    await to.execute({ sql: 'INSERT INTO sqlite_stat1 VALUES (?, ?, ?)', args: [tbl, idx, stat] })
  }
  await to.execute('ANALYZE sqlite_master')
}

/**
 * The local client leaves an EXPLAIN open until it is garbage collected, and meanwhile every
 * COMMIT on that connection fails. So it never runs on the app's own database.
 */
export async function explainLibsql(
  client: Client,
  sql: string,
  args: unknown,
): Promise<PlanStep[]> {
  const statement = { sql: SQLITE_EXPLAIN + sql, args }
  if (client.protocol !== 'file') return sqlitePlan((await client.execute(statement)).rows)
  if (!createLocalClient) {
    throw new Refusal('To explain statements, leave @libsql/client out of the bundle.')
  }
  const scratch = createLocalClient({ url: ':memory:' })
  try {
    await copySchema(client, scratch)
    return sqlitePlan((await scratch.execute(statement)).rows)
  } finally {
    scratch.close()
  }
}
