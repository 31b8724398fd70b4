import { createClient } from '@libsql/client'
import Database from 'better-sqlite3'
import { drizzle } from 'drizzle-orm/better-sqlite3'
import { drizzle as drizzleOnLibsql } from 'drizzle-orm/libsql'
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'
import knex from 'knex'
import { Kysely, SqliteDialect } from 'kysely'
import { afterAll, describe, test } from 'vitest'
import { testDrizzle, testKnex, testKysely } from './orms.ts'
import { expectSameRows, SQLITE } from './same-rows.ts'

const CREATE = 'CREATE TABLE album (id INTEGER, title TEXT)'
const album = sqliteTable('album', { id: integer(), title: text() })
const named = (values) => Object.fromEntries(values.map((value, at) => [`v${at}`, value]))

describe('on better-sqlite3', async () => {
  const database = new Database(':memory:').exec(CREATE)
  const builder = knex({ client: 'better-sqlite3', connection: ':memory:', useNullAsDefault: true })
  await builder.raw(CREATE)
  afterAll(() => builder.destroy())
  const query = (sql, params) => database.prepare(sql).all(params)

  testDrizzle(() => ({ db: drizzle(database, { schema: { album } }), album, waits: false }))
  testKysely(() => ({ db: new Kysely({ dialect: new SqliteDialect({ database }) }), waits: false }))
  testKnex(() => ({ db: builder }))

  test('the runnable text returns the same rows', () => expectSameRows({ ...SQLITE, query }))
  test('so does one with named parameters', () =>
    expectSameRows({ ...SQLITE, query, bind: named, placeholder: (at) => `${':@'[at % 2]}v${at}` }))
})

describe('on @libsql/client', async () => {
  const client = createClient({ url: ':memory:' })
  await client.execute(CREATE)
  const query = async (sql, args) => (await client.execute({ sql, args })).rows

  testDrizzle(() => ({ db: drizzleOnLibsql(client, { schema: { album } }), album, waits: false }))

  test('the runnable text returns the same rows', () => expectSameRows({ ...SQLITE, query }))
  test('so does one with numbered parameters', () =>
    expectSameRows({ ...SQLITE, query, placeholder: (at) => `?${at + 1}` }))
})
