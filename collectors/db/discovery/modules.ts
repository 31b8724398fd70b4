import { runtime } from '../../../src/runtime/index.ts'
import type { Dialect } from '../data.ts'
import { type Database, hookBetterSqlite3 } from '../drivers/better-sqlite3.ts'
import { hookKnexPool } from '../drivers/knex.ts'
import { hookLibsql } from '../drivers/libsql.ts'
import { noteLocalClient } from '../drivers/libsql-explain.ts'
import { hookMysqlConnection, hookMysqlPool } from '../drivers/mysql2.ts'
import { hookPgClient, hookPgPool } from '../drivers/pg.ts'
import { hookPglite } from '../drivers/pglite.ts'
import { hookPostgresQuery } from '../drivers/postgres-js.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import { hookAsyncEntry, hookThenable } from '../hooks/origin.ts'
import { DRIZZLE_BUILDERS } from './drizzle-builders.ts'

/**
 * A reason to import an ES module, whose loading Node does not announce: a driver of this kind has
 * loaded, the app's package.json lists the package (`declared`), or it is merely `installed`.
 */
export type Trigger = Dialect | 'local libsql' | 'remote libsql' | 'declared' | 'installed'

/** A file of a driver or an ORM. One that has moved is not hooked. */
export interface KnownModule {
  package: string
  cjs?: string
  /** Its ES copy, and the triggers on which that is loaded. */
  esm?: { file: string; on: Trigger[] }
  /** The class to hook. Default: the module itself. */
  export?: string
  hook?: (patches: DriverPatches, prototype: unknown, exports: unknown) => void
  /** The method by which a driver sends statements. A version without it counts as unread. */
  sends?: string
  /** The trigger that fires when it is loaded. */
  fires?: Trigger
}

const ANY_DRIVER: Trigger[] = ['postgres', 'mysql', 'sqlite']

const libsql = (file: string, name: string, trigger: Trigger): KnownModule => ({
  package: '@libsql/client',
  cjs: `lib-cjs/${file}.js`,
  esm: { file: `lib-esm/${file}.js`, on: [trigger] },
  export: name,
  hook: hookLibsql,
  sends: 'execute',
  fires: 'sqlite',
})

const drizzle = (file: string, name: string, on: Trigger[]): KnownModule => ({
  package: 'drizzle-orm',
  cjs: `${file}.cjs`,
  esm: { file: `${file}.js`, on },
  export: name,
  hook: hookThenable,
})

const drizzleCore = (folder: string, prefix: string, dialect: Dialect): KnownModule[] => [
  drizzle(`${folder}/query-builders/select`, `${prefix}SelectBase`, [dialect]),
  drizzle(`${folder}/query-builders/count`, `${prefix}CountBuilder`, [dialect]),
]

const KYSELY_EXECUTOR = 'query-executor/query-executor-base.js'

const kysely = (folder: string): KnownModule => ({
  package: 'kysely',
  esm: { file: `${folder}/${KYSELY_EXECUTOR}`, on: ANY_DRIVER },
  export: 'QueryExecutorBase',
  hook: (patches, prototype) => hookAsyncEntry(patches, prototype, 'executeQuery'),
})

const knexBuilder = (cjs: string): KnownModule => ({ package: 'knex', cjs, hook: hookThenable })

export const KNOWN_MODULES: KnownModule[] = [
  { package: 'pg', cjs: 'lib/client.js', hook: hookPgClient, sends: 'query', fires: 'postgres' },
  { package: 'pg-pool', cjs: 'index.js', hook: hookPgPool },
  {
    package: 'mysql2',
    cjs: 'lib/connection.js',
    hook: hookMysqlConnection,
    sends: 'query',
    fires: 'mysql',
  },
  { package: 'mysql2', cjs: 'lib/pool.js', hook: hookMysqlPool },
  {
    package: 'better-sqlite3',
    cjs: 'lib/index.js',
    hook: (patches, prototype) => hookBetterSqlite3(patches, prototype as Database),
    sends: 'prepare',
    fires: 'sqlite',
  },
  // The ES copy of @libsql/client imports these two, which are CommonJS and so can be seen.
  { package: 'libsql', cjs: 'index.js', fires: 'local libsql' },
  { package: 'promise-limit', cjs: 'index.js', fires: 'remote libsql' },
  {
    ...libsql('sqlite3', 'Sqlite3Client', 'local libsql'),
    hook(patches, prototype, exports) {
      hookLibsql(patches, prototype)
      noteLocalClient(exports)
    },
  },
  libsql('http', 'HttpClient', 'remote libsql'),
  libsql('ws', 'WsClient', 'remote libsql'),
  {
    package: '@electric-sql/pglite',
    cjs: 'dist/index.cjs',
    esm: { file: 'dist/index.js', on: ['declared'] },
    export: 'PGlite',
    hook: hookPglite,
    sends: 'query',
    fires: 'postgres',
  },
  {
    package: 'postgres',
    cjs: 'cjs/src/query.js',
    esm: { file: 'src/query.js', on: ['installed'] },
    export: 'Query',
    hook: hookPostgresQuery,
    sends: 'handle',
    fires: 'postgres',
  },
  ...drizzleCore('pg-core', 'Pg', 'postgres'),
  ...drizzleCore('mysql-core', 'MySql', 'mysql'),
  ...drizzleCore('sqlite-core', 'SQLite', 'sqlite'),
  ...(runtime.stack.hidesAwait ? DRIZZLE_BUILDERS : []),
  drizzle('query-promise', 'QueryPromise', ANY_DRIVER),
  { ...kysely('dist/esm'), cjs: `dist/cjs/${KYSELY_EXECUTOR}` },
  // From 0.29 on it has one build.
  kysely('dist'),
  knexBuilder('lib/query/querybuilder.js'),
  knexBuilder('lib/raw.js'),
  knexBuilder('lib/schema/builder.js'),
  { package: 'knex', cjs: 'lib/client.js', hook: hookKnexPool },
]
