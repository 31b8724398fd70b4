import { POSTGRES_EXPLAIN, postgresPlan } from '../explain/plans.ts'
import {
  type Finish,
  finishing,
  inThisContext,
  observePromise,
  observeUntil,
} from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Method, type Patches, shadow } from '../hooks/patches.ts'
import { hookPool } from '../hooks/pool.ts'
import { connectionsBy } from '../record/connection.ts'

interface Result {
  rowCount: number | null
  rows: unknown[][]
}

interface Client {
  host: string
  port: number
  database: string
  password: unknown
  connectionParameters: object
  connection?: { parsedStatements?: Record<string, string> }
  connect(): Promise<void>
  query(config: string | object): Promise<Result>
  on(event: 'error', listener: () => void): void
  end(): Promise<void>
}

const SETS_SEARCH_PATH = /^\s*set\s+(session\s+)?search_path\b[^;]*;?\s*$/i
/** Knex and others set it as they connect, and a plan needs the same tables. */
const searchPaths = new WeakMap<Client, string>()

/** On a connection of its own, since any of the app's may be in a transaction. */
async function explain(like: Client, sql: string, values: unknown) {
  const client = new (like.constructor as new (config: object) => Client)({
    ...like.connectionParameters,
    password: like.password,
    connectionTimeoutMillis: 3000,
  })
  client.on('error', () => {})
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

const connectionOf = connectionsBy((client: Client) => ({
  name: `${client.host}:${client.port}/${client.database}`,
  session: client,
  driver: 'pg',
  dialect: 'postgres',
  freeAt: 0,
  explain: (sql, values) => explain(client, sql, values),
}))

function statementOf([config, values]: unknown[], client?: Client) {
  // pg-query-stream keeps its statement in a cursor.
  const { text, name, values: own } = Object(Object(config).cursor ?? config)
  const named = typeof name === 'string' && client?.connection?.parsedStatements?.[name]
  const sql: unknown = typeof config === 'string' ? config : (text ?? named)
  if (typeof sql !== 'string') return undefined
  return { sql, params: (typeof values !== 'function' && values) || own || [] }
}

function rowsOf(result: Result | Result[]): number | null {
  const counts = [result].flat().flatMap(({ rowCount }) => rowCount ?? [])
  return counts.length > 0 ? counts.reduce((sum, count) => sum + count) : null
}

/** A cursor, a stream or a `Query`: the client reports to it through these methods. */
function followSubmittable(submittable: object, finish: Finish): void {
  let rows = 0
  const run = inThisContext((original: Method, args: unknown[]) =>
    original.apply(submittable, args),
  )
  const before = (name: string, note: (first: never) => void): void =>
    shadow(submittable, name, (original) => (...args) => {
      note(args[0] as never)
      return run(original, args)
    })
  before('handleDataRow', () => rows++)
  before('handlePortalSuspended', () => {})
  before('handleCommandComplete', (message?: { text?: string }) => {
    rows ||= Number(/\d+$/.exec(message?.text ?? '')?.[0] ?? 0)
  })
  before('handleError', (thrown: unknown) => finish({ failure: { thrown } }))
  before('handleReadyForQuery', () => finish({ rows }))
}

export function hookPgClient(patches: Patches, prototype: unknown): void {
  patches.method<Client>(prototype, 'query', (original) => {
    return function query(...args) {
      const [config] = args
      const statement = this && statementOf(args, this)
      if (!statement) return original.apply(this, args)
      if (SETS_SEARCH_PATH.test(statement.sql)) searchPaths.set(this, statement.sql)
      const log = patches.log()
      const call = log && {
        ...statement,
        connection: connectionOf(this),
        site: siteOf(log, query),
        streamed: typeof (config.cursor ?? config).read === 'function',
      }
      const at = args.findLastIndex((each) => typeof each === 'function')
      if (typeof config.submit === 'function') {
        return observeUntil(log, call, (finish) => {
          followSubmittable(config, finish)
          return original.apply(this, args)
        })
      }
      const callback: unknown = args[at] ?? config.callback
      if (typeof callback === 'function') {
        return observeUntil(log, call, (finish) => {
          const value = finishing(callback as Method, finish, rowsOf)
          if (at >= 0) args[at] = value
          // The config is the app's, which may use it again.
          else args[0] = Object.create(config, { callback: { value, writable: true } })
          return original.apply(this, args)
        })
      }
      if (!log || !call) return original.apply(this, args)
      return observePromise(log, call, () => original.apply(this, args), rowsOf)
    }
  })
}

export function hookPgPool(patches: Patches, prototype: unknown): void {
  hookPool<Client>(patches, prototype, {
    lend: 'connect',
    shortcuts: ['query'],
    lendsInline: true,
    unreached: { name: 'PostgreSQL', driver: 'pg', dialect: 'postgres' },
    connectionOf,
    statementOf,
  })
}
