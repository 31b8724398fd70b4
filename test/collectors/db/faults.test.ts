import { once } from 'node:events'
import { createRequire } from 'node:module'
import { PGlite } from '@electric-sql/pglite'
import { createClient } from '@libsql/client'
import Database from 'better-sqlite3'
import { sql as tag } from 'drizzle-orm'
import { drizzle as onBetterSqlite } from 'drizzle-orm/better-sqlite3'
import { drizzle as onLibsql } from 'drizzle-orm/libsql'
import { drizzle as onPg } from 'drizzle-orm/node-postgres'
import knex from 'knex'
import { Kysely, sql as raw, SqliteDialect } from 'kysely'
import mysql from 'mysql2'
import pg from 'pg'
import Cursor from 'pg-cursor'
import postgres from 'postgres'
import postgres3 from 'postgres3'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { DriverPatches } from '../../../collectors/db/hooks/driver-patches.ts'
import { recordQuery, watchDatabase } from '../../../collectors/db/index.ts'
import { UnreadLibraries } from '../../../collectors/db/unread/unread-libraries.ts'
import { SearchPaths } from '../../../collectors/patching/search-paths.ts'
import { watchWarnings } from '../../support/app.ts'
import { describeWith, startMariadb, startPostgres } from '../../support/services.ts'
import { testHarmless } from './faults.ts'
import { start } from './fixtures/report.ts'

const called = (send) =>
  new Promise((resolve, reject) => send((error, value) => (error ? reject(error) : resolve(value))))
const absent = (db) => db.select({ n: tag`1` }).from(tag`absent`)

describe('better-sqlite3', () => {
  const db = new Database(':memory:')
  const kysely = new Kysely({ dialect: new SqliteDialect({ database: db }) })
  testHarmless('with Drizzle and Kysely', [
    () => db.prepare('SELECT ? AS n').all(1),
    () => db.prepare('SELECT ? AS n').bind(2).get(),
    () => [...db.prepare('SELECT 3 UNION SELECT 4').iterate()],
    () => db.exec('SELECT 1') === db,
    () => db.prepare('SELECT nope'),
    () => db.prepare("SELECT json('{')").get(),
    () => [...db.prepare("SELECT json('{')").iterate()],
    async () => await absent(onBetterSqlite(db)),
    () => absent(onBetterSqlite(db)).all(),
    async () => (await raw`SELECT 5`.execute(kysely)).rows,
    async () => await kysely.selectFrom('absent').selectAll().execute(),
  ])
})

describe('@libsql/client', () => {
  const db = createClient({ url: ':memory:' })
  testHarmless('with Drizzle', [
    async () => (await db.execute('SELECT ?', [1])).rows,
    async () => (await db.batch(['SELECT 2', 'SELECT 3'])).length,
    async () => {
      const transaction = await db.transaction()
      try {
        await transaction.execute('SELECT 4')
        await transaction.execute('SELECT nope')
      } finally {
        await transaction.commit()
      }
    },
    async () => await db.execute('SELECT nope'),
    async () => await db.batch(['SELECT nope']),
    async () => await absent(onLibsql(db)),
    async () => await absent(onLibsql(db)).all(),
    async () => await onLibsql(db).run(tag`SELECT nope`),
    async () => await onLibsql(db).transaction(async (inside) => await absent(inside)),
    async () => await onLibsql(db).transaction(async (inside) => await absent(inside).all()),
  ])
})

describe('PGlite', () => {
  const db = new PGlite()
  afterAll(() => db.close())
  testHarmless('alone', [
    async () => (await db.query('SELECT $1::int', [1])).rows,
    () => db.transaction(async (inside) => (await inside.sql`SELECT 2`).rows),
    async () => await db.exec('SELECT nope'),
    async () => await db.transaction(async (inside) => await inside.query('SELECT nope')),
    async () => await db.transaction(() => JSON.parse('{')),
  ])
})

describe('recordQuery', () => {
  testHarmless('alone', [() => recordQuery({ sql: 'SELECT 1' }) ?? 'done', () => JSON.parse('{')])
})

describeWith('postgres', 'PostgreSQL', () => {
  let server
  let pool
  let builder
  const clients = {}
  beforeAll(async () => {
    server = await startPostgres()
    pool = new pg.Pool({ connectionString: server.url, max: 1 })
    builder = knex({ client: 'pg', connection: server.url, pool: { min: 1, max: 1 } })
    clients[4] = postgres(server.url, { max: 1 })
    clients[3] = watchDatabase(postgres3(server.url, { max: 1 }))
  })
  afterAll(async () => {
    await Promise.all([pool.end(), builder.destroy(), clients[3].end(), clients[4].end()])
    await server.stop()
  })
  const ended = new pg.Pool()
  ended.end()

  testHarmless('pg, with Drizzle and Knex', [
    async () => (await pool.query('SELECT $1::int', [1])).rows,
    async () => (await called((done) => pool.query('SELECT 2', done))).rows,
    async () => {
      const client = await pool.connect()
      try {
        await once(client.query(new pg.Query('SELECT 3')), 'end')
        await client.query(new Cursor('SELECT 4')).read(5)
        await client.query('SELECT nope')
      } finally {
        client.release()
      }
    },
    async () => await pool.query('SELECT nope'),
    async () => await ended.query('SELECT 5'),
    async () => await absent(onPg(pool)),
    async () => (await builder.raw('SELECT 6')).rows,
    async () => await builder('absent'),
  ])

  for (const version of [3, 4]) {
    testHarmless(`postgres.js ${version}`, [
      async () => [...(await clients[version]`SELECT ${1}::int`)],
      async () => [...(await clients[version].begin((inside) => inside`SELECT 2`))],
      async () => await clients[version]`SELECT nope`,
      async () => await clients[version].unsafe('SELECT nope').execute(),
    ])
  }
})

describeWith('mariadb', 'MySQL', () => {
  let server
  let pool
  beforeAll(async () => {
    server = await startMariadb()
    pool = mysql.createPool({ uri: server.url, connectionLimit: 1 })
  })
  afterAll(async () => {
    await pool.promise().end()
    await server.stop()
  })

  testHarmless('mysql2', [
    () => called((done) => pool.query('SELECT ?', [1], done)),
    async () => (await pool.promise().execute('SELECT ?', [2]))[0],
    () => pool.query('SELECT 3').stream().toArray(),
    async () => {
      const connection = await pool.promise().getConnection()
      try {
        await once(connection.connection.query('SELECT 4'), 'end')
        await (await connection.prepare('SELECT ?')).execute([5])
        await connection.prepare('SELECT nope')
      } finally {
        connection.release()
      }
    },
    async () => await pool.promise().query('SELECT nope'),
  ])
})

describe('while drivers are found', () => {
  const require = createRequire(import.meta.url)
  function loadAgain() {
    const file = require.resolve('pg-pool')
    delete require.cache[file]
    return require(file)
  }

  test.each([
    ['the loader hook', UnreadLibraries.prototype, 'loaded', loadAgain],
    ['hooking a module', DriverPatches.prototype, 'hook', loadAgain],
    ['looking for ES modules', SearchPaths.prototype, 'find', loadAgain],
    ['watchDatabase', DriverPatches.prototype, 'hook', () => watchDatabase(new pg.Pool()).connect],
  ])('a fault in %s is reported, and the app gets its module', async (title, owner, name, work) => {
    const warnings = watchWarnings()
    const report = start()
    onTestFinished(report.close)
    if (name !== 'find') await report(() => {})
    // Each ES module is looked for once, and would have a line of its own.
    const spy = vi
      .spyOn(owner, name)
      [name === 'find' ? 'mockImplementationOnce' : 'mockImplementation'](() => {
        throw new Error(title)
      })
    onTestFinished(() => spy.mockRestore())
    let results
    const profile = await report.profile(() => {
      results = [work(), work()]
      spy.mockRestore()
    })
    await report(() => {})
    expect(results).toEqual([expect.any(Function), expect.any(Function)])
    expect(JSON.stringify([profile.errors, profile.collectors.db?.unread])).toContain(title)
    expect(warnings()).toEqual([expect.stringContaining(title)])
  })
})
