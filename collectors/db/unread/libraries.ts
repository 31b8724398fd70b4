/** A database library, and how to tell that an app uses it. */
export interface Library {
  package: string
  /** Lantern has hooks for it. */
  supported?: true
  /**
   * A message of its own, which survives in a minified bundle. Each has a `\s` in it, so that it
   * does not match itself where Lantern is in the bundle too.
   */
  marker?: RegExp
  /** Only these of its files are a sign of it. */
  files?: RegExp
  /** With one of these installed, its statements go through a driver that is hooked. */
  unless?: string[]
  /** The driver that it imitates, and as which `watchDatabase` recognises its clients. */
  like?: string
  /** What to change, in place of `recordQuery`. */
  advice?: string
}

const supported = (name: string, marker: RegExp): Library => ({
  package: name,
  supported: true,
  marker,
})

export const LIBRARIES: Library[] = [
  supported('pg', /You cannot reuse\sa client/),
  supported('mysql2', /add new command when connection\sis in closed state/),
  supported('better-sqlite3', /Misspelled\soption .{1,2}readOnly/),
  supported('postgres', /Only use sql\.begin,\ssql\.reserved/),
  supported('@libsql/client', /The client supports\sonly .{1,2}libsql:/),
  supported('@electric-sql/pglite', /PGlite is\sclosing/),
  { package: 'mysql', advice: 'Use mysql2, or report each query with recordQuery().' },
  { package: 'sqlite3', advice: 'Use better-sqlite3, or report each query with recordQuery().' },
  {
    package: 'libsql',
    unless: ['@libsql/client'],
    advice: 'Use @libsql/client, or report each query with recordQuery().',
  },
  {
    package: '@prisma/client',
    files: /^runtime\/(library|binary)\./,
    unless: ['pg', 'better-sqlite3', 'libsql'].map((name) => `@prisma/adapter-${name}`),
    advice: 'Give Prisma a driver adapter, such as @prisma/adapter-pg.',
  },
  { package: '@neondatabase/serverless', like: 'pg' },
  ...[
    '@clickhouse/client',
    '@duckdb/node-api',
    '@planetscale/database',
    '@tidbcloud/serverless',
    '@tursodatabase/database',
    '@tursodatabase/serverless',
    'cassandra-driver',
    'duckdb',
    'mariadb',
    'mongodb',
    'mssql',
    'neo4j-driver',
    'oracledb',
    'pg-native',
    'sql.js',
  ].map((name) => ({ package: name })),
  // mssql runs on it, and one line is enough.
  { package: 'tedious', unless: ['mssql'] },
]

const IN_PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\/(.*)$/
const BY_NAME = new Map(LIBRARIES.map((library) => [library.package, library]))

/** The library that a loaded file, or its URL, is a sign of. */
export function libraryOf(file: string): Library | undefined {
  const [, name = '', inside = ''] = IN_PACKAGE.exec(file.replaceAll('\\', '/')) ?? []
  const library = BY_NAME.get(name)
  // A tool may read a package's manifest only to learn its version.
  if (inside === 'package.json' || library?.files?.test(inside) === false) return undefined
  return library
}
