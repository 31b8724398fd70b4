import { once } from 'node:events'
import { int, mysqlTable, text as textColumn } from 'drizzle-orm/mysql-core'
import { drizzle } from 'drizzle-orm/mysql2'
import fc from 'fast-check'
import knex from 'knex'
import { Kysely, MysqlDialect } from 'kysely'
import mysql from 'mysql2'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { describeWith, startMariadb } from '../../support/services.ts'
import { expectOwnQueries } from './contention.ts'
import { ignore, lineAt, outline, profiled } from './harness.ts'
import { testDrizzle, testKnex, testKysely } from './orms.ts'
import { bytes, date, expectSameRows, number, textWithNul } from './same-rows.ts'

const album = mysqlTable('album', { id: int(), title: textColumn() })

const MYSQL = {
  placeholder: () => '?',
  decoys: [
    "'? \\' ''?' AS @@",
    '"? \\" ?" AS @@',
    '1 AS `@@ ``?`',
    "1 /* ? ' */ AS @@",
    "1 -- ? '\n AS @@",
    '1--1 AS @@',
  ],
  columns: [
    ['@@', fc.option(textWithNul)],
    ['CAST(1-@@ AS DOUBLE)', number],
    ['NOT @@', fc.boolean()],
    ['hex(@@)', bytes],
    ['CAST(@@ AS DATETIME(3))', date],
  ],
}

describeWith('mariadb', 'mysql2', () => {
  let server
  let pool
  let promised
  let connection
  let builder
  beforeAll(async () => {
    server = await startMariadb()
    pool = mysql.createPool({ uri: server.url, connectionLimit: 1 })
    promised = pool.promise()
    const options = { multipleStatements: true, namedPlaceholders: true, timezone: '+05:00' }
    connection = mysql.createConnection({ uri: server.url, ...options })
    builder = knex({ client: 'mysql2', connection: server.url, pool: { min: 1, max: 1 } })
    await connection.promise().query(`CREATE TABLE album (id int PRIMARY KEY, title text);
      INSERT INTO album VALUES (1, 'Blue'), (2, 'Low'), (3, 'Aja')`)
  })
  afterAll(async () => {
    await Promise.all([promised.end(), connection.promise().end(), builder.destroy()])
    await server.stop()
  })

  test('records query, execute and prepared statements once each', async () => {
    const early = await connection.promise().prepare('SELECT ? AS early')
    const run = await profiled()
    const data = await run(async () => {
      expect((await promised.execute('SELECT ? AS a', ['why?']))[0]).toEqual([{ a: 'why?' }])
      await promised.query('SELECT ?? FROM album WHERE id IN (?)', ['title', [1, 2]])
      await promised.query('UPDATE album SET ? WHERE id = 3', { title: 'Gaucho' })
      await early.execute([null])
      await connection.promise().query('SELECT :a, :a', { a: 1 })
      await connection.promise().execute({ sql: 'SELECT :b', values: { b: { c: 1 } } })
      await connection.promise().query('SELECT 1; DO 1; SELECT * FROM album')
    })
    expect(data.queries.map(({ runnable, rows }) => [runnable, rows])).toEqual([
      ["SELECT 'why?' AS a", 1],
      ['SELECT `title` FROM album WHERE id IN (1, 2)', 2],
      ["UPDATE album SET `title` = 'Gaucho' WHERE id = 3", 1],
      ['SELECT NULL AS early', 1],
      ['SELECT 1, 1', 1],
      [`SELECT '{"c":1}'`, 1],
      ['SELECT 1; DO 1; SELECT * FROM album', 4],
    ])
    expect(data.queries[1].sql).toBe('SELECT ?? FROM album WHERE id IN (?)')
    expect(lineAt(data.queries[3].site)).toContain('early.execute')
  })

  test('records failures, wherever they come up', async () => {
    const run = await profiled()
    const data = await run(async () => {
      await expect(promised.query('SELECT a')).rejects.toMatchObject({ code: 'ER_BAD_FIELD_ERROR' })
      await promised.execute('SELECT b').catch(ignore)
      await connection.promise().prepare('SELECT c').catch(ignore)
      await promised.execute('SELECT ?', [undefined]).catch(ignore)
      await connection.query('SELECT d').stream().toArray().catch(ignore)
    })
    expect(outline(data).map(([, rows]) => rows)).toEqual(Array(5).fill('failed'))
  })

  test('records streams and events, and adds no listener', async () => {
    const run = await profiled()
    const data = await run(async () => {
      const rows = await pool.query('SELECT * FROM album').stream().toArray()
      const command = connection.query('SELECT 1')
      expect(command.eventNames()).toEqual([])
      await new Promise((done) => command.on('end', () => connection.query('SELECT 2', done)))
      await once(connection.execute('SELECT 3'), 'end')
      return rows.length
    })
    expect(data.result).toBe(3)
    expect(outline(data).map(([, rows]) => rows)).toEqual([3, 1, 1, 1])
  })

  test('groups a transaction', async () => {
    const run = await profiled()
    const data = await run(async () => {
      const lent = await promised.getConnection()
      await lent.beginTransaction()
      await connection.promise().query('SELECT 1')
      await lent.query('SELECT nope').catch(ignore)
      await lent.commit()
      lent.release()
    })
    expect(data.queries.map(({ transaction }) => transaction)).toEqual([0, undefined, 0, 0])
    expect(data.transactions).toMatchObject([{ outcome: 'committed' }])
  })

  test('under contention: promises', () =>
    expectOwnQueries(async (mark) => {
      await promised.query('SELECT ?', [mark]) // here
      await promised.execute('SELECT ?', [mark]) // here
    }))

  test('under contention: callbacks', () =>
    expectOwnQueries((mark) => {
      return new Promise((done) => {
        const again = () => pool.execute('SELECT ?', [mark], done) // here
        pool.query('SELECT ?', [mark], again) // here
      })
    }))

  test('under contention: getConnection with a callback', () =>
    expectOwnQueries((mark) => {
      return new Promise((done) => {
        pool.getConnection((_, lent) => {
          const again = () => lent.query('SELECT ?', [mark], () => done(lent.release())) // here
          lent.execute('SELECT ?', [mark], again) // here
        })
      })
    }))

  test('EXPLAIN runs nothing, and needs neither the pool nor its transaction', async () => {
    const run = await profiled()
    const data = await run(async () => {
      await promised.execute('SELECT * FROM album WHERE id = ?', [1])
      await promised.query('DELETE FROM ?? WHERE title = ?', ['album', 'Later'])
      await connection.promise().query('SELECT ?', [mysql.raw('1; DELETE FROM album WHERE id = 9')])
      await connection.promise().execute('SELECT * FROM album WHERE id = :id', { id: 1 })
    })
    await promised.query("INSERT INTO album VALUES (9, 'Later')")
    const held = await promised.getConnection()
    onTestFinished(() => held.release())
    await held.beginTransaction()
    expect((await data.explain(0)).plan).toMatchObject([
      { depth: 0, label: 'SIMPLE #1' },
      { depth: 1, label: 'const on album using PRIMARY', fullScan: false },
    ])
    expect((await data.explain(1)).plan[1]).toMatchObject({ label: 'ALL on album', fullScan: true })
    expect((await data.explain(2)).refused).toContain('error in your SQL syntax')
    expect((await data.explain(3)).plan).toHaveLength(2)
    expect((await held.query('DELETE FROM album WHERE id = 9'))[0].affectedRows).toBe(1)
    await held.commit()
  })

  test('EXPLAIN uses the database that the statement did', async () => {
    const own = mysql.createConnection(server.url).promise()
    onTestFinished(() => own.end())
    await own.query('CREATE DATABASE other')
    await own.query('CREATE TABLE other.album (id int)')
    const run = await profiled({ slowMs: Infinity })
    const data = await run(async () => {
      await own.query('SELECT * FROM album WHERE id = 1')
      await own.query('USE other')
      await own.query('SELECT * FROM album WHERE id = 1')
    })
    expect(data.findings).toEqual([])
    expect((await data.explain(0)).plan[1].label).toBe('const on album using PRIMARY')
    expect((await data.explain(2)).plan[1].label).toBe('ALL on album')
  })

  test('runnable has a LIMIT that was bound as text, and an expanded object', async () => {
    const run = await profiled()
    const { queries } = await run(async () => {
      await promised.execute('SELECT id FROM album LIMIT ?, ?', ['1', '2'])
      const fields = mysql.expand({ title: 'A', id: 0 }, ['title'])
      await promised.query('UPDATE album SET ? WHERE id = -1', [fields])
    })
    expect(queries.map(({ runnable }) => runnable)).toEqual([
      'SELECT id FROM album LIMIT 1, 2',
      "UPDATE album SET `title` = 'A' WHERE id = -1",
    ])
  })

  test.each(['query', 'execute'])('the runnable text of %s returns the same rows', (method) => {
    const rowsBy = (name) => async (sql, values) =>
      (await connection.promise()[name](sql, values))[0]
    return expectSameRows({ ...MYSQL, query: rowsBy(method), plain: rowsBy('query') })
  })

  testDrizzle(() => ({ db: drizzle(promised, { schema: { album }, mode: 'default' }), album }))
  testKysely(() => ({ db: new Kysely({ dialect: new MysqlDialect({ pool }) }) }))
  testKnex(() => ({ db: builder }))
})
