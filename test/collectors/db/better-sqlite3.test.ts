import Database from 'better-sqlite3'
import { expect, test } from 'vitest'
import { lineAt, outline, profiled } from './harness.ts'

const db = new Database(':memory:')
db.exec(`CREATE TABLE album (id INTEGER PRIMARY KEY, title TEXT UNIQUE, year INTEGER);
  INSERT INTO album VALUES (1, 'Blue', 1971), (2, 'Low', 1977), (3, 'Aja', 1977)`)
const preparedEarly = db.prepare('SELECT title FROM album WHERE id = ?')

test('records a statement that was prepared before lantern() was called', async () => {
  const run = await profiled()
  const data = await run(() => preparedEarly.get(2))
  expect(data.result).toEqual({ title: 'Low' })
  expect(data.queries).toMatchObject([
    { params: [2], runnable: 'SELECT title FROM album WHERE id = 2', rows: 1, error: null },
  ])
  expect(lineAt(data.queries[0].site)).toContain('preparedEarly.get(2)')
  expect(data.connections).toMatchObject([{ name: ':memory:', driver: 'better-sqlite3', count: 1 }])
})

test('counts the rows of all, get, run and iterate', async () => {
  const run = await profiled()
  const data = await run(() => {
    db.prepare('SELECT 1 FROM album').all()
    db.prepare('SELECT 2 FROM album WHERE 0').get()
    db.prepare('UPDATE album SET year = year WHERE year = 1977').run()
    for (const _ of db.prepare('SELECT 3 FROM album').iterate()) break
    db.exec('SELECT 4; SELECT 5')
    return [...db.prepare('SELECT id FROM album').pluck().iterate()]
  })
  expect(data.result.toSorted()).toEqual([1, 2, 3])
  expect(data.queries.map(({ rows }) => rows)).toEqual([3, 0, 2, 1, null, 3])
})

test('fills in named, mixed, listed and bound parameters', async () => {
  const run = await profiled()
  const { queries } = await run(() => {
    db.prepare('SELECT :a, @b, $a').get({ a: 'x', b: null })
    db.prepare('SELECT ?, :a, ?').get('first', { a: 2n }, Buffer.from('hi'))
    db.prepare('SELECT ?, ?, ?').get(['a', 'b'], 'c')
    db.prepare('SELECT ?').bind('bound').get()
  })
  expect(queries.map(({ runnable }) => runnable)).toEqual([
    "SELECT 'x', NULL, 'x'",
    "SELECT 'first', 2, X'6869'",
    "SELECT 'a', 'b', 'c'",
    "SELECT 'bound'",
  ])
})

test('records what fails to prepare or to run, and the app gets the same error', async () => {
  const run = await profiled()
  const data = await run(() => {
    expect(() => db.prepare('SELECT nope')).toThrow(Database.SqliteError)
    expect(() => db.prepare('INSERT INTO album (title) VALUES (?)').run('Low')).toThrow(/UNIQUE/)
  })
  expect(data.queries.map(({ error }) => error)).toEqual([
    'no such column: nope',
    'UNIQUE constraint failed: album.title',
  ])
  expect(lineAt(data.queries[0].site)).toContain('SELECT nope')
})

test('groups transactions', async () => {
  const run = await profiled()
  const data = await run(() => {
    db.transaction(() => preparedEarly.get(1))()
    preparedEarly.get(2)
    expect(db.transaction(() => db.exec('nonsense'))).toThrow()
  })
  expect(outline(data).map(([sql]) => sql.split(' ')[0])).toEqual(
    'BEGIN SELECT COMMIT SELECT BEGIN nonsense ROLLBACK'.split(' '),
  )
  expect(data.queries.map(({ transaction }) => transaction)).toEqual([0, 0, 0, undefined, 1, 1, 1])
  expect(data.transactions).toMatchObject([
    { outcome: 'committed', count: 3 },
    { outcome: 'rolled back', count: 3 },
  ])
})

test('explains without running, and marks a full scan', async () => {
  const run = await profiled()
  const data = await run(() => {
    preparedEarly.get(1)
    db.prepare('DELETE FROM album WHERE year = :year').run({ year: 2000 })
  })
  db.exec("BEGIN; INSERT INTO album VALUES (4, 'Kid A', 2000)")
  expect((await data.explain(0)).plan).toMatchObject([
    { label: expect.stringMatching(/^SEARCH album/), fullScan: false },
  ])
  expect((await data.explain(1)).plan).toMatchObject([{ label: 'SCAN album', fullScan: true }])
  expect(preparedEarly.get(4)).toEqual({ title: 'Kid A' })
  db.exec('COMMIT')
})
