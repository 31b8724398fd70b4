import type { CallSite } from '../../../src/authoring/index.ts'
import { contain } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import { hookConstruction } from '../hooks/built.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { bindContext } from '../hooks/observe.ts'
import { hookThenable, siteOf } from '../hooks/origin.ts'
import type { Connection, Explain } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import {
  followSettings,
  mayChangeSettings,
  type Settings,
  settingsKey,
} from '../record/session-settings.ts'
import type { Outcome } from '../record/statement.ts'
import { explainOn, type Options, type Sent, type Sql, sessionOf } from './postgres-js-explain.ts'
import { explainThrough, notePool, type Pool, type Pooled } from './postgres-js-pool.ts'
import { type Bound, formatWith, watchValues } from './postgres-js-values.ts'

/** The fields of postgres.js's `Query`, most of them private. Version 3 names some differently. */
interface Query extends Sent, Bound, Pooled {
  executed: boolean
  handler?: { options?: Options }
  text?: string
  /** The statements of a batch. */
  parts?: Query[]
  onlyDescribe?: boolean
  cursorRows?: number
}

/** The watched clients, keyed by the two things that a query leads to: options and handler. */
const clients = new WeakMap<object, Sql>()
/** The pools that queries have led to, by the same keys. */
const pools = new WeakMap<object, Pool>()
const connections = new WeakMap<object, Connection>()

interface Owner {
  sql: Sql | undefined
  pool: Pool | undefined
  id: number
}

/** For each session, the client that it belongs to, or what stands for it. */
const owners = new WeakMap<object, Owner>()
const ownerIds = new WeakMap<object, number>()
let ownerCount = 0

const keyOf = (query: Query): object => query.handler?.options ?? query.handler ?? query

function ownerOf(query: Query): Owner {
  const key = keyOf(query)
  const sql = clients.get(key)
  const pool = pools.get(key)
  const known = owners.get(sessionOf(query))
  // In version 3, the queries of a transaction or a reserved connection do not lead to their client.
  if (known && (known.sql || !sql) && (known.pool || !pool)) return known
  if (!ownerIds.has(key)) ownerIds.set(key, ++ownerCount)
  const owner = { sql, pool, id: ownerIds.get(key) as number }
  owners.set(sessionOf(query), owner)
  connections.delete(sessionOf(query))
  return owner
}

function explainFor(
  { sql, pool }: Owner,
  types?: number[],
  settings?: Settings,
): Explain | undefined {
  return sql ? explainOn(sql, types, settings) : pool && explainThrough(pool, types, settings)
}

function connectionOf(query: Query, owner: Owner): Connection {
  const session = sessionOf(query)
  const options = owner.sql?.options ?? query.handler?.options
  const explain = explainFor(owner)
  const connection = connections.get(session) ?? {
    session,
    name: options ? `${options.host?.[0]}:${options.port?.[0]}/${options.database}` : 'PostgreSQL',
    driver: 'postgres.js',
    dialect: 'postgres',
    freeAt: 0,
    ...(explain && { explain }),
  }
  connections.set(session, connection)
  return connection
}

function textOf(query: Query): string {
  try {
    const sql = query.text ?? query.string
    if (typeof sql === 'string') return sql
  } catch {
    // It could not be built, which is also why it failed.
  }
  return query.strings.map((part, at) => (at > 0 ? `$${at}${part}` : part)).join('')
}

/** Its connection, and so its transaction, is known only once it has been sent. */
function follow(log: QueryLog | undefined, query: Query, site: CallSite | undefined): void {
  const startedAt = performance.now()
  const { parts } = query
  const watched = (parts ?? [query]).map((part) => ({ part, valuesOf: watchValues(part) }))
  let ended = false
  const record = (failure: Outcome['failure'], result?: unknown): void => {
    if (ended) return
    ended = true
    const owner = ownerOf(query)
    const connection = connectionOf(query, owner)
    const durationMs = parts && (performance.now() - startedAt) / parts.length
    for (const [at, { part, valuesOf }] of watched.entries()) {
      const sql = textOf(part)
      const values = valuesOf()
      const statement = { sql, params: values.given }
      const settings = followSettings(sessionOf(query), statement, 'postgres')
      const { count } = Object(parts ? Object(result)[at] : result)
      const how = {
        streamed: !!query.cursorRows,
        batched: !!parts,
        schema: `${owner.id} ${settingsKey(settings)}`,
        format: formatWith(values),
        explain: explainFor(owner, values.types, settings),
      }
      log?.add(
        { ...statement, ...how, connection, site, startedAt },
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

/** Version 3 asks each new connection for its types, through a handler that no `sql` has set up. */
const isDriversOwn = ({ handler = {}, strings }: Query): boolean =>
  !('debug' in handler || 'options' in handler) && strings.length > 0

export function hookPostgresQuery(patches: DriverPatches, prototype: unknown): void {
  hookThenable(patches, prototype)
  hookConstruction(patches, prototype)
  patches.hook<Query>(prototype, 'handle', (query, _args, callee) => {
    if (query.executed || query.onlyDescribe || isDriversOwn(query)) return undefined
    const pool = notePool(query)
    if (pool) pools.set(keyOf(query), pool)
    const log = patches.log()
    if (log) follow(log, query, siteOf(log, callee))
    else if (mayChangeSettings(query.strings.join(' '))) follow(undefined, query, undefined)
    return undefined
  })
}
