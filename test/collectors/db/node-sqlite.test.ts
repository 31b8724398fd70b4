import { DatabaseSync } from 'node:sqlite'
import { expect, test } from 'vitest'
import { watchDatabase } from '../../../collectors/db/index.ts'
import { testHarmless } from './faults.ts'
import { lineAt, outline, profiled } from './harness.ts'
import { expectSameRows, SQLITE } from './same-rows.ts'

const db = watchDatabase(new DatabaseSync(':memory:'))
db.exec(`CREATE TABLE album (id INTEGER PRIMARY KEY, title TEXT);
  INSERT INTO album VALUES (1, 'Blue'), (2, 'Low')`)
const earlyStore = watchDatabase(db.createTagStore())
const preparedEarly = db.prepare('SELECT title FROM album WHERE id = ?')

test('records a statement that was prepared before lantern() was called', async () => {
  const run = await profiled()
  const data = await run(() => preparedEarly.get(2))
  expect(data.result.title).toBe('Low')
  expect(data.queries).toMatchObject([{ runnable: 'SELECT title FROM album WHERE id = 2' }])
  expect(lineAt(data.queries[0].site)).toContain('preparedEarly.get(2)')
  expect((await data.explain(0)).refused).toContain('prepared before lantern()')
})

test('records every way to run a statement', async () => {
  const run = await profiled()
  const data = await run(() => {
    db.exec('BEGIN')
    db.prepare('SELECT :a, ?, $b').all({ a: 'x', $b: null }, 2n)
    db.prepare('UPDATE album SET id = id').run()
    db.createTagStore().get`SELECT ${'tagged'}`
    expect(() => db.prepare('SELECT nope')).toThrow(/no such column/)
    db.exec('COMMIT')
    return db
      .prepare('SELECT id FROM album')
      .iterate()
      .map(({ id }) => id)
      .toArray()
  })
  expect(data.result).toEqual([1, 2])
  expect(outline(data).map(([, rows]) => rows)).toEqual([null, 1, 2, 1, 'failed', null, 2])
  expect(data.queries[1].runnable).toBe("SELECT 'x', 2, NULL")
  expect(data.queries[3].runnable).toBe("SELECT 'tagged'")
  expect(data.transactions).toMatchObject([{ count: 6, outcome: 'committed' }])
})

test('records a tag store that is older than lantern(), once it is watched', async () => {
  const run = await profiled()
  expect(outline(await run(() => earlyStore.all`SELECT ${1}`))).toEqual([['SELECT ?', 1]])
})

test('explains without running, and leaves an open transaction alone', async () => {
  const run = await profiled()
  const data = await run(() => db.prepare('DELETE FROM album WHERE title = :t').run({ t: 'Aja' }))
  db.exec("BEGIN; INSERT INTO album VALUES (3, 'Aja')")
  expect((await data.explain(0)).plan).toMatchObject([{ label: 'SCAN album', fullScan: true }])
  db.exec('COMMIT')
  expect(preparedEarly.get(3).title).toBe('Aja')
})

test('explains on a database that gives its rows as arrays', async () => {
  const arrays = new DatabaseSync(':memory:', { returnArrays: true })
  arrays.exec('CREATE TABLE t (a)')
  const run = await profiled()
  const data = await run(() => arrays.prepare('SELECT a FROM t').all())
  expect((await data.explain(0)).plan).toMatchObject([{ label: 'SCAN t', fullScan: true }])
})

test('the runnable text returns the same rows', () =>
  expectSameRows({ ...SQLITE, query: (sql, params) => db.prepare(sql).all(...params) }))

testHarmless('node:sqlite', [
  () => db.prepare('SELECT ?').all(1),
  () => db.createTagStore().get`SELECT ${2}`,
  () => [...db.prepare('SELECT 3').iterate()],
  () => db.exec('SELECT nope'),
  () => db.prepare('SELECT nope'),
  () => db.prepare("SELECT json('{')").get(),
])
