import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { createClient, LibsqlError } from '@libsql/client'
import { expect, onTestFinished, test } from 'vitest'
import { ignore, lineAt, outline, profiled, scratchFolder } from './harness.ts'

const db = createClient({ url: ':memory:' })
await db.executeMultiple(`CREATE TABLE album (id INTEGER PRIMARY KEY, title TEXT UNIQUE);
  INSERT INTO album VALUES (1, 'Blue'), (2, 'Low')`)

test('records each form of execute, with the line that ran it', async () => {
  const run = await profiled()
  const data = await run(async () => {
    await db.execute('SELECT * FROM album')
    await db.execute('UPDATE album SET id = id WHERE id = ?', [1])
    await db.executeMultiple('SELECT 1; SELECT 2')
    await expect(db.execute('SELECT nope')).rejects.toBeInstanceOf(LibsqlError)
    return db.execute({ sql: 'SELECT :a AS a, @b', args: { ':a': "O'Neil", b: true } })
  })
  expect(data.result.rows[0].a).toBe("O'Neil")
  expect(outline(data).map(([, rows]) => rows)).toEqual([2, 1, null, 'failed', 1])
  expect(data.queries[4].runnable).toBe("SELECT 'O''Neil' AS a, 1")
  expect(lineAt(data.queries[1].site)).toContain('UPDATE album')
})

test('records the CommonJS copy too', async () => {
  const run = await profiled({ slowMs: Infinity })
  const other = createRequire(import.meta.url)('@libsql/client').createClient({ url: ':memory:' })
  const data = await run(() => Promise.all([other.execute('SELECT 1'), db.execute('SELECT 1')]))
  expect(data.connections.map(({ name }) => name)).toEqual(['libsql (file)', 'libsql (file) #2'])
  expect(data.findings).toEqual([])
})

test('statements that run side by side are not charged with each other', async () => {
  const run = await profiled()
  const heavy =
    'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30000) SELECT max(i) FROM n'
  const pooled = createClient({ url: `file:${join(scratchFolder(), 'side.db')}` })
  onTestFinished(() => pooled.close())
  for (const client of [pooled, db]) {
    const { durationMs, result, queries } = await run(async () => {
      const since = performance.now()
      await Promise.all(Array.from({ length: 8 }, () => client.execute(heavy)))
      return performance.now() - since
    })
    expect(durationMs).toBeLessThan(result)
    // No machine counts to 30,000 in SQL within this.
    if (client === pooled)
      for (const query of queries) expect(query.durationMs).toBeGreaterThan(0.3)
  }
})

test('a batch is one transaction, and ends at the statement that failed', async () => {
  const run = await profiled()
  const data = await run(async () => {
    await db.batch(['SELECT 1', ['SELECT ?', [2]], { sql: 'SELECT * FROM album', args: [] }])
    await db.batch(['SELECT 4', 'SELECT nope', 'SELECT 6']).catch(ignore)
  })
  expect(outline(data).map(([, rows]) => rows)).toEqual([1, 1, 2, null, 'failed'])
  expect(data.queries.every(({ batched }) => batched)).toBe(true)
  expect(data.transactions).toMatchObject([
    { outcome: 'committed', count: 3 },
    { outcome: 'rolled back', count: 2 },
  ])
})

test('follows a transaction to its commit or its close', async () => {
  const run = await profiled()
  const data = await run(async () => {
    const kept = await db.transaction('write')
    await kept.execute('SELECT 1')
    await kept.batch(['SELECT 2'])
    await kept.commit()
    kept.close()
    const dropped = await db.transaction('deferred')
    dropped.close()
  })
  expect(data.queries.map(({ sql, transaction }) => [sql, transaction])).toEqual([
    ['BEGIN IMMEDIATE', 0],
    ['SELECT 1', 0],
    ['SELECT 2', 0],
    ['COMMIT', 0],
    ['BEGIN DEFERRED', 1],
    ['ROLLBACK', 1],
  ])
  expect(data.transactions.map(({ outcome }) => outcome)).toEqual(['committed', 'rolled back'])
})

test('records the HTTP client, each statement once', async () => {
  const server = createServer((_, response) => response.writeHead(503).end()).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close())
  const remote = createClient({ url: `http://127.0.0.1:${server.address().port}` })
  const run = await profiled()
  const data = await run(async () => {
    await remote.execute('SELECT 1').catch(ignore)
    const transaction = await remote.transaction('write')
    await transaction.execute('SELECT 2').catch(ignore)
  })
  expect(outline(data)).toEqual([
    ['SELECT 1', 'failed'],
    ['BEGIN IMMEDIATE', null],
    ['SELECT 2', 'failed'],
    ['ROLLBACK', null],
  ])
  expect(data.queries[0].error).toContain('503')
})

test('explains by the real indexes and statistics, and the app can still commit and drop', async () => {
  await db.executeMultiple(`CREATE TABLE play (a, b); CREATE INDEX by_a ON play (a);
    CREATE INDEX by_b ON play (b);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 200)
    INSERT INTO play SELECT i, 1 FROM n; ANALYZE`)
  const run = await profiled()
  const data = await run(() => db.execute('UPDATE play SET a = a WHERE a = ? AND b = ?', [1, 1]))
  expect((await data.explain(0)).plan[0].label).toBe('SEARCH play USING INDEX by_a (a=?)')
  await db.batch(['DELETE FROM play', 'DROP TABLE play'], 'write')
})
