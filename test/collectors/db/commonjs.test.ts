import { afterAll, beforeAll, expect, test } from 'vitest'
import { packageFolder } from '../../support/packages.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { describeWith, startMariadb, startPostgres } from '../../support/services.ts'
import { runNode, writeApp } from './app-process.ts'

const REQUIRES = `
const pg = require('pg')
const mysql = require('mysql2/promise')
const postgres = require('postgres')
const Database = require('better-sqlite3')
const { createClient } = require('@libsql/client')
const { PGlite } = require('@electric-sql/pglite')
const { sql } = require('drizzle-orm')
const { Kysely, PostgresDialect, sql: raw } = require('kysely')
const knex = require('knex')
const drizzle = (driver, client) => require('drizzle-orm/' + driver).drizzle(client)`

const START = `
const { start, print } = require('hono-lantern')
const report = start()`

// Each statement selects the number of its line in this text. A function that returns a builder
// has left the stack when the statement is sent, so only the ORM's own hook can find its line.
const WORK = `module.exports = async ({ pool, my, js, lite, lib, pgl, drizzle, sql, raw, kysely, builder }) => {
  await pool.query('select 2')
  await my.execute('select 3')
  await js\`select 4\`
  lite.prepare('select 5').get()
  await lib.execute('select 6')
  await pgl.query('select 7')
  const one = sql\`(select 1) as one\`
  await (async () => drizzle('node-postgres', pool).select({ n: sql\`9\` }).from(one))()
  await (async () => drizzle('mysql2', my).select({ n: sql\`10\` }).from(one))()
  await (async () => drizzle('libsql', lib).select({ n: sql\`11\` }).from(one))()
  await (async () => drizzle('pglite', pgl).select({ n: sql\`12\` }).from(one))()
  await (async () => drizzle('better-sqlite3', lite).select({ n: sql\`13\` }).from(one))()
  await new Promise((done) => raw\`select 14\`.execute(kysely).then(done))
  await (async () => builder.raw('select 15'))()
}`

const RUN = `
const [postgresUrl, mysqlUrl, pgliteFolder] = process.argv.slice(2)
const pool = new pg.Pool({ connectionString: postgresUrl })
const clients = {
  pool, drizzle, sql, raw,
  my: mysql.createPool(mysqlUrl),
  js: postgres(postgresUrl, { fetch_types: false }),
  lite: new Database(':memory:'),
  lib: createClient({ url: ':memory:' }),
  pgl: new PGlite(pgliteFolder),
  kysely: new Kysely({ dialect: new PostgresDialect({ pool }) }),
  builder: knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true }),
}
clients.pgl.waitReady.then(async () => {
  const { queries } = (await report.profile(() => require('./work.cjs')(clients))).collectors.db
  print(queries.map(({ sql, site }) => [Number(/\\d+/.exec(sql)), site?.file.endsWith('work.cjs') && site.line]))
  await clients.pgl.close()
  process.exit()
})`

/** Optimising PGlite's WebAssembly costs more than two statements gain from it. */
const QUICK_WASM = ['--liftoff-only']

const LINKS = ['pg', 'mysql2', 'better-sqlite3', '@libsql/client', '@electric-sql/pglite']

describeWith('postgres', 'a CommonJS app on PostgreSQL', () => {
  describeWith('mariadb', 'MySQL and SQLite', () => {
    let servers
    // Both runs share it, since making a database is most of PGlite's start.
    const pgliteFolder = scratchFolder(afterAll)
    beforeAll(async () => {
      servers = await Promise.all([startPostgres(), startMariadb()])
    })
    afterAll(() => Promise.all(servers.map(({ stop }) => stop())))

    // Kysely has no CommonJS build from 0.29 on, so `require` gives its ES module.
    test.each([
      ['before', REQUIRES + START, packageFolder('kysely')],
      ['after', START + REQUIRES, packageFolder('kysely29')],
    ])('has each line, with drivers required %s lantern()', async (_, head, kysely) => {
      const folder = await writeApp(
        { 'main.cjs': head + RUN, 'work.cjs': WORK },
        {
          links: [...LINKS, 'drizzle-orm', 'knex'],
          copies: { postgres: packageFolder('postgres3'), kysely },
        },
      )
      const urls = servers.map(({ url }) => url)
      const { printed, warnings } = await runNode(
        [...QUICK_WASM, 'main.cjs', ...urls, pgliteFolder],
        folder,
      )
      const lines = [2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15]
      expect(printed).toEqual(lines.map((line) => [line, line]))
      expect(warnings).toEqual([])
    })
  })
})
