import { drizzle } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { drizzle as drizzleOnPostgresJs } from 'drizzle-orm/postgres-js'
import knex from 'knex'
import { Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import postgres from 'postgres'
import postgres3 from 'postgres3'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { watchDatabase } from '../../../collectors/db/index.ts'
import { describeWith, startPostgres } from '../../support/services.ts'
import { expectOwnQueries } from './contention.ts'
import { ignore, lineAt, outline, profiled } from './harness.ts'
import { testDrizzle, testKnex, testKysely } from './orms.ts'
import { expectSameRows, POSTGRES } from './same-rows.ts'

const album = pgTable('album', { id: integer(), title: text() })

describeWith('postgres', 'on PostgreSQL', () => {
  let server
  let pool
  let builder
  beforeAll(async () => {
    server = await startPostgres()
    pool = new pg.Pool({ connectionString: server.url, max: 1 })
    builder = knex({ client: 'pg', connection: server.url, pool: { min: 1, max: 1 } })
    await pool.query('CREATE TABLE album (id int, title text)')
  })
  afterAll(async () => {
    await Promise.all([pool.end(), builder.destroy()])
    await server.stop()
  })

  testDrizzle(() => ({ db: drizzle(pool, { schema: { album } }), album }))
  testKysely(() => ({ db: new Kysely({ dialect: new PostgresDialect({ pool }) }) }))
  testKnex(() => ({ db: builder }))

  describe.each([
    [4, postgres],
    [3, postgres3],
  ])('postgres.js %i', (version, connect) => {
    let sql
    beforeAll(async () => {
      sql = watchDatabase(connect(server.url, { max: 1 }))
      await sql`TRUNCATE album`
    })
    afterAll(() => sql.end())

    test('records tags, fragments, cursors, batches and transactions', async () => {
      const run = await profiled()
      const data = await run(async () => {
        const condition = sql`WHERE title = ${"O'Neil"}`
        await sql`SELECT ${sql('id')} FROM album ${condition}`
        await sql`SELECT nope`.catch(ignore)
        for await (const _ of sql`SELECT generate_series(1, 5)`.cursor(2));
        const both = [sql`SELECT 1`, sql`SELECT 2`]
        await (sql.batch ? sql.batch(both) : Promise.all(both))
        await sql.begin((inside) => inside.unsafe('SELECT $1::int', [3]))
      })
      expect(outline(data).map(([sql]) => sql.trim())).toEqual([
        'SELECT "id" FROM album WHERE title = $1',
        'SELECT nope',
        'SELECT generate_series(1, 5)',
        'SELECT 1',
        'SELECT 2',
        'begin',
        'SELECT $1::int',
        'commit',
      ])
      expect(
        outline(data)
          .slice(0, 5)
          .map(([, rows]) => rows),
      ).toEqual([0, 'failed', null, 1, 1])
      expect(data.queries[0].runnable).toContain("title = 'O''Neil'")
      expect(lineAt(data.queries[0].site)).toContain("sql('id')")
      expect(data.connections).toMatchObject([{ name: expect.stringContaining('/'), count: 8 }])
      expect(data.transactions).toMatchObject([{ count: 3, outcome: 'committed' }])
      expect((await data.explain(0)).plan).toMatchObject([{ fullScan: true }])

      await sql`BEGIN`
      expect((await data.explain(0)).refused).toContain('transaction is open')
      await sql`ROLLBACK`
    })

    test('a plan and a runnable text have the values and types that were sent', async () => {
      await sql`CREATE TABLE IF NOT EXISTS flag (active bool, data jsonb)`
      // Version 4 declares a type only when it is asked to.
      const at = version === 4 ? sql.typed(new Date(0), 1184) : new Date(0)
      const list = version === 4 ? sql.typed(['a', 'b,"'], 1009) : sql.array(['a', 'b,"'])
      const run = await profiled()
      const data = await run(async () => [
        await sql`SELECT * FROM flag WHERE active = ${true} AND data = ${sql.json({ a: 1 })}`,
        await sql`SELECT ${at} - interval '1 day' AS a`,
        await sql`SELECT ${at} - interval '1 day' AS a`,
        await sql`SELECT ${list} AS a, ${[1, 2]}::jsonb AS b, ${5n} / 2 AS c`,
      ])
      expect(data.queries[0].params).toEqual([true, { a: 1 }])
      expect((await data.explain(0)).plan[0].notes).toEqual([
        `Filter: (active AND (data = '{"a": 1}'::jsonb))`,
      ])
      for (const [id, { runnable, incomplete }] of data.queries.entries()) {
        expect(incomplete).toBeUndefined()
        expect([...(await sql.unsafe(runnable))]).toEqual([...data.result[id]])
      }
      await sql`SET search_path = elsewhere, public`
      expect((await data.explain(0)).refused).toContain('search_path')
      await sql`RESET search_path`
      expect((await data.explain(0)).plan).toHaveLength(1)
    })

    test('one statement on two search paths is no duplicate', async () => {
      const other = connect(server.url, { connection: { search_path: 'elsewhere' } })
      const run = await profiled({ slowMs: Infinity })
      const { findings } = await run(async () => {
        for (const each of [sql, other, sql]) await each`SELECT current_schema()`
      }).finally(() => other.end())
      expect(findings).toMatchObject([{ type: 'duplicate', count: 2 }])
    })

    test('under contention', () =>
      expectOwnQueries(async (mark) => {
        await sql`SELECT ${mark}::text` // here
        await sql.unsafe('SELECT $1::text', [mark]).execute() // here
      }))

    describe('with no watchDatabase', () => {
      const unaided = (max) => {
        const client = connect(server.url, { max })
        onTestFinished(() => client.end())
        return client
      }

      test('under contention', () => {
        const own = unaided(1)
        return expectOwnQueries(async (mark) => {
          await own`SELECT ${mark}::text` // here
          await own.unsafe('SELECT $1::text', [mark]).execute() // here
        })
      })

      test('a statement has its plan, also from a transaction, and is not run again', async () => {
        const own = unaided(2)
        const run = await profiled()
        const data = await run(async () => {
          await own`SELECT * FROM album WHERE to_jsonb(title) = ${own.json('Blue')}`
          await own.begin((inside) => inside`INSERT INTO album VALUES (${77}, 'Once')`)
        })
        const insert = data.queries.findIndex(({ type }) => type === 'insert')
        await own.begin(async (inside) => {
          await inside`SET LOCAL search_path = elsewhere`
          expect((await data.explain(0)).plan).toMatchObject([{ fullScan: true }])
          expect((await data.explain(insert)).plan[0].label).toContain('album')
        })
        expect((await own`DELETE FROM album WHERE id = 77`).count).toBe(1)
      })

      test("a plan is refused under other settings, or near the app's own BEGIN", async () => {
        const own = unaided(1)
        const data = await (await profiled())(() => own`SELECT * FROM album`)
        await own`SET search_path = elsewhere, public`
        expect((await data.explain(0)).refused).toContain('search_path')
        await own`BEGIN`
        expect((await data.explain(0)).refused).toContain('transaction is open')
        await own`ROLLBACK`
        expect((await data.explain(0)).refused).toContain('watchDatabase')
      })
    })

    test('the runnable text returns the same rows', () =>
      expectSameRows({
        ...POSTGRES,
        query: async (text, values) => [...(await sql.unsafe(text, values))],
      }))

    // Last, since Drizzle changes the client's serializers.
    testDrizzle(() => ({ db: drizzleOnPostgresJs(sql, { schema: { album } }), album }))
  })
})
