import Database from 'better-sqlite3'
import { eq } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/better-sqlite3'
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core'
import { Kysely, SqliteDialect } from 'kysely'
import { Kysely as Kysely29, SqliteDialect as SqliteDialect29 } from 'kysely29'
import { expect, test } from 'vitest'
import { watchDatabase } from '../../../collectors/db/index.ts'
import { firstLineOfChain } from '../../../src/stack/chain-start.ts'
import { lineAt, profiled } from './harness.ts'

const database = watchDatabase(new Database(':memory:').exec('CREATE TABLE album (id INTEGER)'))
const album = sqliteTable('album', { id: integer() })
const marks = (sites = []) => sites.map((site) => /\/\/ (\w+)$/.exec(lineAt(site))?.[1])

async function query(sql, ...values) {
  return database.prepare(sql).all(values) // helper
}
const find = (id) => query('SELECT * FROM album WHERE id = ?', id) // repository

test("an N+1 through the app's helper leads to each loop, and leaves a lone call out", async () => {
  const run = await profiled()
  const { queries, findings } = await run(async () => {
    await find(-1) // lone
    for (let id = 0; id < 6; id++) await find(id) // first
    await Promise.all([10, 11, 12, 13, 14].map((id) => find(id))) // second
  })
  expect(marks([queries[0].site, ...queries[0].callers.slice(0, 2)])).toEqual([
    'helper',
    'repository',
    'lone',
  ])
  expect(queries.every(({ callers }) => callers.length <= 3)).toBe(true)
  expect(
    findings.map(({ type, count, callers }) => [type, count, ...marks(callers.slice(0, 2))]),
  ).toEqual([
    ['n+1', 6, 'repository', 'first'],
    ['n+1', 5, 'repository', 'second'],
  ])
})

test('the first turn of a loop counts, though its stack holds more callers', async () => {
  async function all() {
    for (let id = 0; id < 5; id++) await find(id) // loop
  }
  const service = () => all()
  const run = await profiled()
  const { findings } = await run(async () => await service())
  expect(findings).toMatchObject([{ type: 'n+1', count: 5 }])
  expect(marks(findings[0].callers)).toContain('loop')
})

test('a chain of several lines has its first', async () => {
  const db = drizzle(database)
  const kysely = new Kysely({ dialect: new SqliteDialect({ database }) })
  const newest = new Kysely29({ dialect: new SqliteDialect29({ database }) })
  const run = await profiled()
  const { queries } = await run(async () => {
    await db // awaited
      .select()
      .from(album)
      .where(eq(album.id, 1))
    db.insert(album) // run
      .values({
        id: 1,
      })
      .run()
    for (const each of [kysely, newest]) {
      await each // kysely
        .selectFrom('album')
        .selectAll()
        .execute()
    }
  })
  expect(marks(queries.map(({ site }) => site))).toEqual(['awaited', 'run', 'kysely', 'kysely'])
})

test.each([
  ['a()\ndb.insert(t).values({\n  id: 1,\n}).@run()', 2],
  ['a()\ndb\n  // why\n  .where(sql`\nx\n`)\n\n  ?.@all()', 2],
  ['a()\ndb.prepare(`\nSELECT 1\n`).@all()', 2],
  ['list\n  .map((id) => db.@get(id))', undefined],
  ['f(\n  ...@rows(),\n)', undefined],
])('the chain in %j begins on line %s', (text, first) => {
  const before = text.split('@')[0].split('\n')
  const position = { line: before.length, column: before.at(-1).length + 1 }
  expect(firstLineOfChain(text.replace('@', '').split('\n'), position)?.line).toBe(first)
})
