import { PGlite } from '@electric-sql/pglite'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { drizzle } from 'drizzle-orm/pglite'
import { afterAll, expect, test } from 'vitest'
import { ignore, lineAt, outline, profiled } from './harness.ts'
import { testDrizzle } from './orms.ts'
import { expectSameRows, POSTGRES } from './same-rows.ts'

const db = new PGlite()
await db.exec("CREATE TABLE album (id int, title text); INSERT INTO album VALUES (1, 'Blue')")
afterAll(() => db.close())

test('records query, sql and exec once each', async () => {
  const run = await profiled()
  const data = await run(async () => {
    await db.query('UPDATE album SET id = $1', [1])
    await db.exec('SELECT 1; SELECT 2')
    await db.query('SELECT nope').catch(ignore)
    return db.sql`SELECT title FROM album WHERE id = ${1}`
  })
  expect(data.result.rows).toEqual([{ title: 'Blue' }])
  expect(outline(data).map(([, rows]) => rows)).toEqual([1, null, 'failed', 1])
  expect(lineAt(data.queries[3].site)).toContain('db.sql')
})

test('groups a transaction, without the statements that wait for it', async () => {
  const run = await profiled()
  const data = await run(async () => {
    let waiting
    const result = await db.transaction(async (inside) => {
      waiting = db.query('SELECT 0')
      await inside.sql`SELECT ${1}::int`
      return 'kept'
    })
    await waiting
    await db.transaction((inside) => inside.exec('nope')).catch(ignore)
    await db.transaction((inside) => inside.rollback())
    return result
  })
  expect(data.result).toBe('kept')
  expect(data.queries.map(({ sql, transaction }) => `${sql} ${transaction ?? '-'}`)).toEqual([
    ...['BEGIN 0', 'SELECT 0 -', 'SELECT $1::int 0', 'COMMIT 0'],
    ...['BEGIN 1', 'nope 1', 'ROLLBACK 1', 'BEGIN 2', 'ROLLBACK 2'],
  ])
  expect(data.failed).toBe(1)
})

test('explains, but not inside an open transaction', async () => {
  const run = await profiled()
  const data = await run(() => db.query('DELETE FROM album WHERE id = $1', [0]))
  expect((await data.explain(0)).plan[1]).toMatchObject({ fullScan: true })
  await db.exec('BEGIN')
  expect((await data.explain(0)).refused).toContain('transaction is open')
  await db.exec('ROLLBACK')
})

test('the runnable text returns the same rows', () =>
  expectSameRows({ ...POSTGRES, query: async (sql, values) => (await db.query(sql, values)).rows }))

test.each([
  ['SELECT id FROM album ORDER BY $1 DESC', 1, true],
  ['SELECT id FROM album ORDER BY id, $1', 'title', true],
  ['SELECT DISTINCT ON ($1) id FROM album', 'a', true],
  ['SELECT now() > $1', 1705000000000, true],
  ['SELECT $1::date', 0, true],
  ['SELECT now() > ALL($1)', [1705000000000], true],
  ['SELECT $1::jsonb', [1, 2], true],
  ['SELECT $1::jsonb', new Date(0), true],
  ['SELECT id FROM album ORDER BY $1::int', 1, undefined],
  ['SELECT 1::int8 < $1', 1705000000000, undefined],
  ['SELECT ARRAY[1] && $1', [1, 2], undefined],
])('%s with %j is incomplete only if its runnable text fails', async (sql, value, incomplete) => {
  const run = await profiled()
  const { queries, result } = await run(() => db.query(sql, [value]))
  expect(queries[0].incomplete).toBe(incomplete)
  const again = await db.query(queries[0].runnable).catch(ignore)
  expect(again?.rows).toEqual(incomplete ? undefined : result.rows)
})

test('a query keeps its own options and serializers', async () => {
  const run = await profiled()
  const options = { rowMode: 'array', serializers: { 25: (value) => `${value}!` } }
  const { queries, result } = await run(() =>
    db.transaction((inside) => inside.query('SELECT $1::text', ['a'], options)),
  )
  expect(result.rows).toEqual([['a!']])
  expect(queries[1].incomplete).toBe(true)
})

const album = pgTable('album', { id: integer(), title: text() })
testDrizzle(() => ({ db: drizzle(db, { schema: { album } }), album, waits: false }))
