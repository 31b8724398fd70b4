import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { type Explain, Refusal } from '../record/connection.ts'
import { requireSettings, type Settings } from '../record/session-settings.ts'
import { refuseInTransaction, type Sql, sessionOf } from './postgres-js-explain.ts'

// A query holds no reference to its client, only to the function that sends it. Without
// `watchDatabase`, a plan is asked for through that function, so no connection can be reserved.

/** The private fields of postgres.js's `Query` that lead to its pool. */
export interface Pooled {
  handler?: object
  strings: string[]
  args?: unknown[]
  /** In version 3, `sql.begin` sends its BEGIN with `onexecute`. */
  options?: { onexecute?: unknown }
}

type Constructor<Instance> = new (...args: unknown[]) => Instance

export interface Pool {
  unsafe: Sql['unsafe']
  /** The class of a value with a declared type, once a query has had one. */
  Parameter?: Constructor<unknown> | undefined
  /** The app sends its own BEGIN, so a plan that fails might abort its transaction. */
  beginsByHand?: true
}

/** The text of the pool's handler in versions 3 and 4. Any other is tied to one connection. */
const POOL_HANDLER = /CONNECTION_ENDED|\bpool\.query\(/
const BEGIN = /(?:^|;)\s*(?:begin|start\s+transaction)\b/i

const pools = new WeakMap<object, Pool | undefined>()

function newPool(query: Pooled, handler: object): Pool | undefined {
  if (!POOL_HANDLER.test(Function.prototype.toString.call(handler))) return undefined
  const Query = query.constructor as Constructor<ReturnType<Sql['unsafe']>>
  const canceller = 'canceller' in query ? [query.canceller] : []
  return {
    unsafe: (text, values = [], options = { simple: true }) =>
      new Query([text], values, handler, ...canceller, { prepare: false, ...options }),
  }
}

/** Call it for every query, before it is sent. Gives its pool, unless it has a connection already. */
export function notePool(query: Pooled): Pool | undefined {
  const { handler } = query
  if (typeof handler !== 'function') return undefined
  if (!pools.has(handler)) pools.set(handler, newPool(query, handler))
  const pool = pools.get(handler)
  if (!pool) return undefined
  if (!query.options?.onexecute && query.strings.some((text) => BEGIN.test(text)))
    pool.beginsByHand = true
  pool.Parameter ??= query.args
    ?.map((value) => Object(value).constructor)
    .find((type) => type?.name === 'Parameter')
  return pool
}

/** On whichever connection the pool has free. A plan made under other settings is thrown away. */
export function explainThrough(pool: Pool, types: number[] = [], settings: Settings = []): Explain {
  return async (text, params) => {
    const { Parameter } = pool
    const values = (params as unknown[]).map((value, at) =>
      types[at] && Parameter ? new Parameter(value, types[at]) : value,
    )
    await refuseInTransaction(pool)
    if (pool.beginsByHand) {
      throw new Refusal(
        'This client sends its own BEGIN, so a plan could land in a transaction. Pass it to watchDatabase().',
      )
    }
    const plan = pool.unsafe(POSTGRES_EXPLAIN + text, values, { simple: false })
    const rows = await plan.values()
    requireSettings(sessionOf(plan), settings)
    return postgresPlan(rows[0]?.[0])
  }
}
