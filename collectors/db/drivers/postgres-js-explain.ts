import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { type Explain, Refusal } from '../record/connection.ts'
import { requireSettings, type Settings } from '../record/session-settings.ts'

export interface Options {
  host?: string[]
  port?: number[]
  database?: string
}

/** Where a query was sent. */
export interface Sent {
  connection?: object
  /** In version 3: an object of that connection's. */
  state?: object | null
}

export interface Sql {
  options: Options
  typed(value: unknown, type: number): unknown
  unsafe(
    text: string,
    values?: unknown,
    options?: object,
  ): Sent & { handler?: object; values(): Promise<unknown[][]> }
  reserve(): Promise<Sql & { release(): void }>
}

export const sessionOf = (query: Sent): object => query.connection ?? query.state ?? query

/** An app with a pool of one may have sent its own BEGIN. Gives the session that was asked. */
export async function refuseInTransaction(sql: Pick<Sql, 'unsafe'>): Promise<object> {
  const probe = sql.unsafe('SELECT now() = statement_timestamp()')
  const [outside] = await probe.values()
  if (!outside?.[0]) throw new Refusal('A transaction is open on the connection. Try again.')
  return sessionOf(probe)
}

/** On one of the app's connections, with the types that the statement's values had. */
export function explainOn(sql: Sql, types: number[] = [], settings: Settings = []): Explain {
  return async (text, params) => {
    const values = (params as unknown[]).map((value, at) =>
      types[at] ? sql.typed(value, types[at]) : value,
    )
    const reserved = await sql.reserve()
    try {
      requireSettings(await refuseInTransaction(reserved), settings)
      const plan = reserved.unsafe(POSTGRES_EXPLAIN + text, values, { simple: false })
      return postgresPlan((await plan.values())[0]?.[0])
    } finally {
      reserved.release()
    }
  }
}
