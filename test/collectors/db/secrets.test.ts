import Database from 'better-sqlite3'
import { describe, expect, test } from 'vitest'
import { recordQuery } from '../../../collectors/db/index.ts'
import { profiled } from './harness.ts'

const CANARY = `canary'one"two\\three\nfour`
const db = new Database(':memory:').exec('CREATE TABLE account (name, code)')

const login = {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ password: CANARY }),
}

describe('masking', () => {
  test.each([
    ['postgres', 'SELECT $1, $2, $3', (secret) => [secret, [[secret]], { note: secret }]],
    ['mysql', 'SELECT ?, ?', (secret) => [secret, { note: secret }]],
    ['sqlite', 'SELECT ?, ?', (secret) => [`Bearer ${secret}`, Buffer.from(secret)]],
  ])("the request's secret is masked however %s quotes it", async (dialect, sql, paramsOf) => {
    const run = await profiled()
    const data = await run(async (c) => {
      recordQuery({ sql, dialect, params: paramsOf((await c.req.json()).password) })
      recordQuery({ sql, dialect, params: paramsOf('harmless') })
    }, login)
    expect(data.queries.map(({ masked }) => masked)).toEqual([true, undefined])
    expect(JSON.stringify(data.profile)).not.toMatch(/canary|63616e617279/)
  })

  test('a parameter with a secret name is masked, in the error too', async () => {
    const run = await profiled()
    const data = await run(() => {
      const error = "Duplicate entry 'canary' for key"
      recordQuery({ sql: 'SELECT :name, :apiKey', params: { name: 'a', apiKey: 'canary' }, error })
      recordQuery({ sql: 'SELECT :name, :token', params: ['a', 'canary'] })
      recordQuery({ sql: 'SELECT $1', params: [{ user: { password: 'canary' } }] })
    })
    expect(data.queries).toMatchObject([
      { runnable: "SELECT 'a', '[masked]'", masked: true },
      { runnable: "SELECT 'a', '[masked]'", masked: true },
      { runnable: `SELECT '{"user":{"password":"[masked]"}}'`, masked: true },
    ])
    expect(JSON.stringify(data.profile)).not.toContain('canary')
  })

  test('so is one among values too large to keep', async () => {
    const run = await profiled()
    const large = 'x'.repeat(100_000)
    const data = await run(() => {
      recordQuery({ sql: 'SELECT :token, :file', params: ['canary', large], error: 'bad canary' })
    })
    expect(JSON.stringify(data.profile)).not.toContain('canary')
  })
})

describe('EXPLAIN', () => {
  test('takes only the id of a recorded statement', async () => {
    const run = await profiled()
    const data = await run(() => db.prepare('SELECT * FROM account').all())
    for (const input of [
      { sql: 'SELECT 1' },
      { id: 1 },
      { id: '0' },
      { id: -1 },
      { id: 'length' },
    ]) {
      expect((await data.action(input)).status).toBe(400)
    }
    const { result } = await (await data.action({ id: 0, sql: 'SELECT 1' })).json()
    expect(result.plan).toMatchObject([{ label: 'SCAN account' }])
  })

  test('refuses several statements, other kinds, and a database that it cannot reach', async () => {
    const run = await profiled()
    const data = await run(() => {
      db.exec('SELECT 1; DELETE FROM account')
      db.pragma('foreign_keys = ON')
      recordQuery({ sql: 'SELECT 1' })
    })
    expect((await data.explain(0)).refused).toContain('several statements')
    expect((await data.explain(1)).refused).toContain('Only a SELECT')
    expect((await data.explain(2)).refused).toContain('no way to reach')
  })

  test('uses the real value of a masked parameter', async () => {
    db.exec("CREATE INDEX only_canary ON account (name) WHERE code = 'canary'")
    const run = await profiled()
    const data = await run(() =>
      db.prepare('SELECT * FROM account WHERE name = 1 AND code = :token').all({ token: 'canary' }),
    )
    expect(data.queries[0].masked).toBe(true)
    expect((await data.explain(0)).plan[0].label).toContain('only_canary')
  })

  test('says so once the values are gone', async () => {
    const run = await profiled()
    const select = db.prepare('SELECT * FROM account WHERE code = ?')
    const old = await run(() => select.all('a'))
    for (let request = 0; request < 7; request++) {
      await run(() => Array.from({ length: 12 }, () => select.all('x'.repeat(55_000))))
    }
    expect((await old.explain(0)).refused).toContain('are gone')
  })
})
