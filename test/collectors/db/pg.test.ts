import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import pg from 'pg'
import Cursor from 'pg-cursor'
import QueryStream from 'pg-query-stream'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { defineCollector } from '../../../src/index.ts'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { describeWith, startPostgres } from '../../support/services.ts'
import { expectOwnQueries } from './contention.ts'
import { ignore, lineAt, outline, profiled } from './harness.ts'
import { date, expectSameRows, number, POSTGRES } from './same-rows.ts'

describeWith('postgres', 'pg', () => {
  let server
  let pool
  let client
  beforeAll(async () => {
    server = await startPostgres()
    pool = new pg.Pool({ connectionString: server.url, max: 1 })
    client = new pg.Client(server.url)
    await client.connect()
    await client.query(`CREATE TABLE album (id int PRIMARY KEY, title text);
      INSERT INTO album SELECT i, 'Album ' || i FROM generate_series(1, 2000) i; ANALYZE`)
  })
  afterAll(async () => {
    await Promise.all([pool.end(), client.end()])
    await server.stop()
  })

  test('records every way to call query once, and returns what pg returns', async () => {
    const run = await profiled()
    const data = await run(async () => {
      expect((await pool.query('SELECT $1::int AS n', [1])).rows).toEqual([{ n: 1 }])
      await client.query({ name: 'two', text: 'SELECT $1::int', values: [2] })
      await client.query({ name: 'two', values: [3] })
      await new Promise((done) => expect(client.query('SELECT 4', done)).toBeUndefined())
      await new Promise((callback) => client.query(Object.freeze({ text: 'SELECT 5', callback })))
      await once(client.query(new pg.Query('UPDATE album SET id = id WHERE id < 7')), 'end')
      await expect(pool.query('SELECT nope')).rejects.toBeInstanceOf(pg.DatabaseError)
      await client.query('SELECT 8; SELECT 9')
    })
    expect(data.queries.map(({ runnable, rows }) => [runnable, rows])).toEqual([
      ["SELECT '1'::int AS n", 1],
      ["SELECT '2'::int", 1],
      ["SELECT '3'::int", 1],
      ['SELECT 4', 1],
      ['SELECT 5', 1],
      ['UPDATE album SET id = id WHERE id < 7', 6],
      ['SELECT nope', null],
      ['SELECT 8; SELECT 9', 2],
    ])
    expect(data.queries[6].error).toBe('column "nope" does not exist')
    expect(data.connections).toMatchObject([
      { name: `127.0.0.1:${server.port}/postgres`, count: 8 },
    ])
  })

  test('records cursors and streams, which are never flagged as slow', async () => {
    const run = await profiled({ slowMs: 0 })
    const data = await run(async () => {
      const cursor = new Cursor('SELECT * FROM album WHERE id <= $1', [50])
      expect(client.query(cursor)).toBe(cursor)
      await new Promise((done) => cursor.read(10, () => cursor.read(10, done)))
      await cursor.close()
      const rows = await client.query(new QueryStream('SELECT id FROM album')).toArray()
      await client.query(new QueryStream('SELECT nope')).toArray().catch(ignore)
      return rows.length
    })
    expect(data.result).toBe(2000)
    expect(outline(data).map(([, rows]) => rows)).toEqual([20, 2000, 'failed'])
    expect(data.findings.map(({ type }) => type)).toEqual(['failed'])
  })

  test('under contention: pool.query with promises', () =>
    expectOwnQueries(async (mark) => {
      await pool.query('SELECT $1::text', [mark]) // here
      await pool.query('SELECT $1::text', [mark]) // here
    }))

  test('under contention: pool.query with callbacks', () =>
    expectOwnQueries((mark) => {
      return new Promise((done) => {
        const again = () => pool.query('SELECT $1::text', [mark], done) // here
        pool.query('SELECT $1::text', [mark], again) // here
      })
    }))

  test('under contention: pool.connect with a callback', () =>
    expectOwnQueries((mark) => {
      return new Promise((done) => {
        pool.connect((_, lent, release) => {
          const again = () => lent.query('SELECT $1::text', [mark], () => done(release())) // here
          lent.query('SELECT $1::text', [mark], again) // here
        })
      })
    }))

  test('under contention: one shared client', () =>
    expectOwnQueries(async (mark) => {
      await client.query('SELECT $1::text', [mark]) // here
      await client.query('SELECT $1::text', [mark]) // here
    }))

  test('a statement from outside any request does not land in the one that frees the pool', async () => {
    const run = await profiled()
    const outside = AsyncLocalStorage.snapshot()
    const data = await run(async () => {
      const held = await pool.connect()
      const background = new Promise((done) =>
        outside(() => pool.query('SELECT 1', () => pool.query('SELECT 2', done))),
      )
      held.release()
      await background
    })
    expect(data.count).toBe(0)
  })

  test("a library's statement is not blamed on the line that released the connection", async () => {
    const run = await profiled()
    const library = new Function(
      'pool',
      'done',
      `pool.connect((_, lent, release) => lent.query('SELECT 1', () => done(release())))
      //# sourceURL=/app/node_modules/library/index.js`,
    )
    const data = await run(async () => {
      const held = await pool.connect()
      await new Promise((done) => {
        library(pool, done)
        held.release()
      })
    })
    expect(data.queries).toHaveLength(1)
    expect(data.queries[0]).not.toHaveProperty('site')
  })

  test('a statement that got no connection is recorded as failed, with its wait', async () => {
    const short = new pg.Pool({ connectionString: server.url, max: 1 })
    const held = await short.connect()
    short.options.connectionTimeoutMillis = 30
    onTestFinished(() => Promise.all([held.release(), short.end()]))
    const run = await profiled()
    const { queries } = await run(() => short.query('SELECT 1').catch(ignore))
    expect(queries).toMatchObject([{ error: expect.stringMatching(/timeout/), durationMs: 0 }])
    expect(queries[0].waitMs).toBeGreaterThan(20)
    expect(lineAt(queries[0].site)).toContain('short.query')
  })

  test('db.query is emitted in the async context of the code that ran the statement', async () => {
    const storage = new AsyncLocalStorage()
    const seen = []
    const spy = defineCollector({
      name: 'spy',
      on: { 'db.query': ({ id, params }) => seen.push([id, params[0], storage.getStore()]) },
      collect: () => null,
    })
    const run = await profiled({}, { spy })
    const ask = (name) => storage.run(name, () => pool.query('SELECT $1::text', [name]))
    await run(() => Promise.all([ask('a'), ask('b')]))
    expect(seen).toEqual([
      [0, 'a', 'a'],
      [1, 'b', 'b'],
    ])
  })

  test('a COMMIT after an error is shown as the rollback that it is', async () => {
    const run = await profiled()
    const data = await run(async () => {
      const steps = 'BEGIN,nope,COMMIT,BEGIN,SAVEPOINT a,nope,ROLLBACK TO a,COMMIT,SELECT 1'
      for (const sql of steps.split(',')) await client.query(sql).catch(ignore)
    })
    expect(data.transactions).toMatchObject([
      { count: 3, outcome: 'rolled back' },
      { count: 5, outcome: 'committed' },
    ])
  })

  test('EXPLAIN runs nothing, and needs neither the pool nor its transaction', async () => {
    const run = await profiled()
    const data = await run(async () => {
      await pool.query('SELECT * FROM album WHERE id = $1', [7])
      await pool.query('DELETE FROM album WHERE title = $1', ['Later'])
      await pool.query('SELECT nope').catch(ignore)
    })
    await pool.query("INSERT INTO album VALUES (0, 'Later')")
    const held = await pool.connect()
    onTestFinished(() => held.release())
    await held.query('BEGIN')
    expect((await data.explain(0)).plan).toMatchObject([
      { label: 'Index Scan on album using album_pkey', fullScan: false, rows: 1 },
    ])
    expect((await data.explain(1)).plan).toMatchObject([
      { depth: 0, label: 'Delete on album' },
      { depth: 1, fullScan: true, notes: ["Filter: (title = 'Later'::text)"] },
    ])
    expect((await data.explain(2)).refused).toContain('column "nope" does not exist')
    expect((await held.query('DELETE FROM album WHERE id = 0')).rowCount).toBe(1)
    expect((await held.query('COMMIT')).command).toBe('COMMIT')
  })

  test("EXPLAIN follows the connection's search path, and keeps a secret out of the plan", async () => {
    await client.query('CREATE SCHEMA shop; CREATE TABLE shop.account (code text)')
    const run = await profiled()
    await client.query('SET search_path TO shop, public')
    const data = await run(
      () => client.query('SELECT * FROM account WHERE code = $1', ['open-sesame']),
      {
        headers: { 'x-api-key': 'open-sesame' },
      },
    )
    expect((await data.explain(0)).plan).toMatchObject([
      { label: 'Seq Scan on account', notes: [] },
    ])
  })

  test('EXPLAIN has the settings that the statement had, or refuses', async () => {
    await client.query(`RESET ALL; CREATE SCHEMA a; CREATE SCHEMA b;
      CREATE VIEW a.t AS SELECT 1; CREATE VIEW b.t AS SELECT id FROM public.album`)
    const run = await profiled()
    const steps = `SET search_path = a|?|BEGIN|SET LOCAL search_path = b|?|COMMIT|?
      |BEGIN|SET SCHEMA 'b'|ROLLBACK|?|SELECT set_config('search_path', 'b', false)|?
      |SELECT set_config('search_path', lower('A'), false)|?|RESET search_path`.split('|')
    const data = await run(async () => {
      for (const sql of steps) await client.query(sql.replace('?', 'TABLE t'))
    })
    const schemas = []
    for (const [id, { sql }] of data.queries.entries()) {
      if (!sql.startsWith('TABLE')) continue
      const { plan, refused } = await data.explain(id)
      schemas.push(refused ?? (plan[0].label === 'Result' ? 'a' : 'b'))
    }
    expect(schemas).toEqual([...'abaab', expect.stringContaining('cannot tell what search_path')])
  })

  test('one statement on two search paths is no duplicate', async () => {
    const pools = ['a', 'b'].map(
      (name) => new pg.Pool({ connectionString: server.url, options: `-c search_path=${name}` }),
    )
    onTestFinished(() => Promise.all(pools.map((each) => each.end())))
    const run = await profiled({ slowMs: Infinity })
    const { findings } = await run(async () => {
      for (const each of [...pools, pools[0]]) await each.query('SELECT current_schema()')
    })
    expect(findings).toMatchObject([{ type: 'duplicate', queries: [0, 2] }])
  })

  test('runnable follows parseInputDatesAsUTC, and doubts bytes that may be no bytea', async () => {
    pg.defaults.parseInputDatesAsUTC = true
    vi.stubEnv('TZ', 'Asia/Tokyo')
    onTestFinished(() => {
      pg.defaults.parseInputDatesAsUTC = false
      vi.unstubAllEnvs()
    })
    const run = await profiled()
    const { queries, result } = await run(async () => {
      await client.query('SELECT gen_random_uuid() = $1', [Buffer.alloc(16, 255)])
      await client.query('SELECT sha256($1)', [Buffer.alloc(20, 255)])
      return (await client.query('SELECT $1::timestamp::text', [new Date(0)])).rows
    })
    expect(queries.map(({ incomplete }) => incomplete)).toEqual([true, undefined, undefined])
    expect((await client.query(queries[2].runnable)).rows).toEqual(result)
  })

  test("an error with no frame of the user's borrows its statement's line", async () => {
    const app = lanternApp().onError((_, c) => c.text('failed', 500))
    app.get('/', (c) => {
      return new Promise((done, fail) => {
        pool.query('SELECT nope', (error) => (error ? fail(error) : done(c.text('fine'))))
      })
    })
    const { collectors } = await (await serveApp(app)).profile('/')
    const frame = collectors.errors.errors[0].frames.find(({ user }) => user)
    expect(lineAt(frame)).toContain('SELECT nope')
    expect(frame).toMatchObject({
      borrowed: true,
      source: { code: expect.stringContaining('nope') },
    })
  })

  test('the runnable text returns the same rows', () =>
    expectSameRows({
      ...POSTGRES,
      columns: [...POSTGRES.columns, ['@@', number], ['@@::timestamp', date]],
      query: async (sql, values) => (await client.query(sql, values)).rows,
    }))
})
