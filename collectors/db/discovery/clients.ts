import type { Dialect } from '../data.ts'
import { type Database, hookBetterSqlite3 } from '../drivers/better-sqlite3.ts'
import { hookLibsql } from '../drivers/libsql.ts'
import { hookMysqlConnection, hookMysqlPool } from '../drivers/mysql2.ts'
import { hookTagStore } from '../drivers/node-sqlite.ts'
import { hookPgClient, hookPgPool } from '../drivers/pg.ts'
import { hookPglite } from '../drivers/pglite.ts'
import { hookPostgresJs } from '../drivers/postgres-js.ts'
import type { Sql } from '../drivers/postgres-js-explain.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'

type Fields = Record<string, unknown>

interface KnownClient {
  driver: string
  /** The methods by which it is recognised, since a bundler renames classes. */
  methods: string[]
  dialect: Dialect
  hook(patches: DriverPatches, prototype: unknown, client: Fields): void
}

const KNOWN_CLIENTS: KnownClient[] = [
  { driver: 'pg', methods: ['query', 'escapeLiteral'], dialect: 'postgres', hook: hookPgClient },
  {
    driver: 'pg',
    methods: ['query', 'connect', 'Client'],
    dialect: 'postgres',
    hook(patches, prototype, pool) {
      hookPgPool(patches, prototype)
      hookPgClient(patches, Object(pool.Client).prototype)
    },
  },
  {
    driver: 'mysql2',
    methods: ['query', 'addCommand'],
    dialect: 'mysql',
    hook: hookMysqlConnection,
  },
  {
    driver: 'mysql2',
    methods: ['getConnection', 'promise'],
    dialect: 'mysql',
    hook: hookMysqlPool,
  },
  {
    driver: 'better-sqlite3',
    methods: ['prepare', 'pragma', 'unsafeMode'],
    dialect: 'sqlite',
    hook: (patches, prototype) => hookBetterSqlite3(patches, prototype as Database),
  },
  // node:sqlite is never bundled, so it is hooked already.
  { driver: 'node:sqlite', methods: ['prepare', 'exec', 'open'], dialect: 'sqlite', hook() {} },
  {
    driver: 'node:sqlite',
    methods: ['all', 'iterate', 'clear'],
    dialect: 'sqlite',
    hook: hookTagStore,
  },
  // A Worker's databases are hooked already, as its bindings.
  { driver: 'd1', methods: ['prepare', 'batch', 'dump'], dialect: 'sqlite', hook() {} },
  {
    driver: '@libsql/client',
    methods: ['executeMultiple', 'transaction'],
    dialect: 'sqlite',
    hook: hookLibsql,
  },
  {
    driver: '@electric-sql/pglite',
    methods: ['query', 'exec', 'execProtocol'],
    dialect: 'postgres',
    hook: hookPglite,
  },
  // Bun's own are hooked already. Its SQL client has the methods of postgres.js too.
  { driver: 'bun:sqlite', methods: ['query', 'fileControl'], dialect: 'sqlite', hook() {} },
  { driver: 'Bun SQL', methods: ['unsafe', 'beginDistributed'], dialect: 'postgres', hook() {} },
  {
    driver: 'postgres',
    methods: ['unsafe', 'begin'],
    dialect: 'postgres',
    hook: (patches, _, sql) => hookPostgresJs(patches, sql as unknown as Sql),
  },
]

/** Where Drizzle and mysql2's promise wrappers keep the client. */
const INNER = ['$client', 'pool', 'connection']

/** Hooks the class of a client. Returns its kind, if that is a known one. */
export function hookClient(
  patches: DriverPatches,
  given: unknown,
  depth = 0,
): KnownClient | undefined {
  if (given == null || depth > 2) return undefined
  const client: Fields = Object(given)
  // The `libsql` package mimics better-sqlite3, but its statements do not know their own text.
  if (typeof client.syncUntil === 'function') return undefined
  const known = KNOWN_CLIENTS.find(({ methods }) =>
    methods.every((name) => typeof client[name] === 'function'),
  )
  if (!known) return INNER.map((name) => hookClient(patches, client[name], depth + 1)).find(Boolean)
  known.hook(patches, Object.getPrototypeOf(client), client)
  return known
}
