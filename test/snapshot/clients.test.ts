import Database from 'better-sqlite3'
import { drizzle } from 'drizzle-orm/node-postgres'
import { Redis } from 'ioredis'
import { Kysely, PostgresDialect } from 'kysely'
import mysql from 'mysql2/promise'
import pg from 'pg'
import pino from 'pino'
import { expect, test } from 'vitest'
import winston from 'winston'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

async function stored(value) {
  const app = lanternApp().get('/', (c) => {
    c.set('value', value)
    return c.text('ok')
  })
  return (await (await serveApp(app)).profile('/')).collectors.request.variables.value
}

// None of these connects before its first command.
test.each([
  ['NodePgDatabase', () => drizzle(new pg.Pool())],
  ['BoundPool', () => new pg.Pool()],
  ['PromisePool', () => mysql.createPool({})],
  ['Kysely', () => new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool() }) })],
  ['Database', () => new Database(':memory:')],
  ['Redis', () => new Redis({ lazyConnect: true })],
  ['Pino', () => pino().child({ request: 1 })],
  ['DerivedLogger', () => winston.createLogger()],
])('a client is stored as its name: %s', async (name, make) => {
  const value = await stored(make())
  expect(value).toMatchObject({ $type: 'instance', name })
  expect(JSON.stringify(value).length).toBeLessThan(200)
})

test("the app's own instances stay readable, around the clients that they hold", async () => {
  class Albums {
    table = 'albums'
    pool = new pg.Pool()
    query() {}
  }
  expect(await stored(new Albums())).toMatchObject({
    name: 'Albums',
    props: { table: 'albums', pool: { name: 'BoundPool', props: { $omitted: {} } } },
  })
})
