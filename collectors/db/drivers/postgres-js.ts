import type { CallSite } from '../../../src/authoring/index.ts'
import { contain } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import { hookConstruction } from '../hooks/built.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { bindContext } from '../hooks/observe.ts'
import { hookThenable, siteOf } from '../hooks/origin.ts'
import { type Connection, Refusal } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Outcome } from '../record/statement.ts'
import { postgresUtcLiteral } from '../sql/literals.ts'

interface Options {
  host?: string[]
  port?: number[]
  database?: string
}

export interface Sql {
  options: Options
  unsafe(
    text: string,
    values?: unknown,
    options?: object,
  ): Query & { values(): Promise<unknown[][]> }
  reserve(): Promise<Sql & { release(): void }>
}

/** The fields of postgres.js's `Query`, most of them private. Version 3 names some differently. */
interface Query {
  executed: boolean
  handler?: { options?: Options }
  /** The connection that it was sent on. */
  connection?: object
  /** In version 3: an object of that connection's. */
  state?: object | null
  text?: string
  /** In version 3, once it has been built. */
  string?: string
  strings: string[]
  parameters?: unknown[]
  /** The statements of a batch. */
  parts?: Query[]
  onlyDescribe?: boolean
  cursorRows?: number
}

/** The watched clients, keyed by the two things that a query leads to: options and handler. */
const clients = new WeakMap<object, Sql>()
const connections = new WeakMap<object, Connection>()

async function explain(sql: Sql, text: string, values: unknown) {
  const reserved = await sql.reserve()
  try {
    // An app with a pool of one may have sent its own BEGIN.
    const [outside] = await reserved.unsafe('SELECT now() = statement_timestamp()').values()
    if (!outside?.[0]) throw new Refusal('A transaction is open on the connection. Try again.')
    const [row] = await reserved.unsafe(POSTGRES_EXPLAIN + text, values, { simple: false }).values()
    return postgresPlan(row?.[0])
  } finally {
    reserved.release()
  }
}

function connectionOf(query: Query): Connection {
  const session = query.connection ?? query.state ?? query
  const known = connections.get(session)
  if (known) return known
  const sql = clients.get(query.handler?.options ?? query.handler ?? query)
  const options = sql?.options ?? query.handler?.options
  const connection: Connection = {
    session,
    name: options ? `${options.host?.[0]}:${options.port?.[0]}/${options.database}` : 'PostgreSQL',
    driver: 'postgres.js',
    dialect: 'postgres',
    literal: postgresUtcLiteral,
    freeAt: 0,
    ...(sql && { explain: (text: string, values: unknown) => explain(sql, text, values) }),
  }
  // In version 3, a reserved connection's queries do not lead to their client. A later one may.
  if (options) connections.set(session, connection)
  return connection
}

function statementOf(query: Query): { sql: string; params: unknown } {
  try {
    const sql = query.text ?? query.string
    if (typeof sql === 'string') return { sql, params: query.parameters ?? [] }
  } catch {
    // It could not be built, which is also why it failed.
  }
  const sql = query.strings.map((part, at) => (at > 0 ? `$${at}${part}` : part)).join('')
  return { sql, params: query.parameters ?? [] }
}

/** Its connection, and so its transaction, is known only once it has been sent. */
function follow(log: QueryLog, query: Query, site: CallSite | undefined): void {
  const startedAt = performance.now()
  let ended = false
  const record = (failure: Outcome['failure'], result?: unknown): void => {
    if (ended) return
    ended = true
    const connection = connectionOf(query)
    const { parts } = query
    const durationMs = parts && (performance.now() - startedAt) / parts.length
    for (const [at, part] of (parts ?? [query]).entries()) {
      const { count } = Object(parts ? Object(result)[at] : result)
      const how = { streamed: !!query.cursorRows, batched: !!parts }
      log.add(
        { ...statementOf(part), ...how, connection, site, startedAt },
        {
          failure,
          rows: query.cursorRows ? null : count,
          ...(durationMs !== undefined && { durationMs }),
        },
      )
    }
  }
  const end = bindContext((failure, result) => contain('db', () => record(failure, result)))
  tap(query, 'resolve', (result) => end(undefined, result))
  tap(query, 'reject', (thrown) => end({ thrown }))
}

/** An accessor, since a cursor of version 3 assigns these methods anew at every step. */
function tap(query: Query, name: string, note: (value: unknown) => void): void {
  let method: Method = Reflect.get(query, name)
  const tapped = (value: unknown): unknown => {
    note(value)
    return method.call(query, value)
  }
  const set = (next: Method): void => {
    method = next
  }
  Reflect.defineProperty(query, name, { get: () => tapped, set, configurable: true })
}

export function hookPostgresJs(patches: DriverPatches, sql: Sql): void {
  // A query does nothing until it is awaited, so this one only shows its class and handler.
  const sample = sql.unsafe('')
  for (const key of [sql.options, sample.handler]) if (key) clients.set(key, sql)
  hookPostgresQuery(patches, Object.getPrototypeOf(sample))
}

/** A query holds no reference to its client, so Explain works only after `watchDatabase`. */
export function hookPostgresQuery(patches: DriverPatches, prototype: unknown): void {
  hookThenable(patches, prototype)
  hookConstruction(patches, prototype)
  patches.hook<Query>(prototype, 'handle', (query, _args, callee) => {
    const log = query.executed || query.onlyDescribe ? undefined : patches.log()
    if (log) follow(log, query, siteOf(log, callee))
    return undefined
  })
}
