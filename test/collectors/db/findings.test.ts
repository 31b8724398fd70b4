import { describe, expect, test } from 'vitest'
import { dbCollector, recordQuery } from '../../../collectors/db/index.ts'
import { gate, watchWarnings } from '../../support/app.ts'
import { lineAt, profiled } from './harness.ts'

const BY_ID = 'SELECT * FROM album WHERE id = ?'
const times = (count, work) => Array.from({ length: count }, (_, at) => work(at))
const entryOf = ({ profile }) => profile.entries.find(({ name }) => name === 'db')
const summary = ({ findings }) => findings.map(({ type, count }) => `${type} ${count}`)

describe('findings', () => {
  test('an N+1 is one shape from one place, whatever its values', async () => {
    const run = await profiled()
    const data = await run(() => {
      times(5, (id) => recordQuery({ sql: `SELECT * FROM album WHERE id = ${id}`, durationMs: 2 }))
      times(4, (id) => recordQuery({ sql: BY_ID, params: [id] }))
    })
    expect(data.findings).toMatchObject([
      { type: 'n+1', count: 5, durationMs: 10, queries: [0, 1, 2, 3, 4] },
    ])
    expect(lineAt(data.findings[0].site)).toContain('times(5')
    expect(data.shapes).toEqual([{ shape: BY_ID, count: 9, durationMs: 10 }])
    expect(entryOf(data)).toMatchObject({ value: 9, status: 'warn' })
    expect(data.profile.facts).toMatchObject({ queries: 9, nPlusOne: 1 })
  })

  test('duplicates have the same text, values and database', async () => {
    const run = await profiled()
    const data = await run(() => {
      recordQuery({ sql: BY_ID, params: [1] })
      recordQuery({ sql: BY_ID, params: ['1'] })
      recordQuery({ sql: BY_ID, params: [1], connection: 'replica' })
      recordQuery({ sql: BY_ID, params: [1] })
      times(9, () => ['BEGIN', 'SET a = 1', 'COMMIT'].map((sql) => recordQuery({ sql })))
    })
    expect(data.findings).toEqual([
      { type: 'duplicate', sql: BY_ID, count: 2, durationMs: 0, queries: [0, 3] },
    ])
    expect(data.transactions).toHaveLength(9)
  })

  test('a failure comes first and turns the entry red', async () => {
    const run = await profiled()
    const data = await run(() => {
      recordQuery({ sql: 'SELECT 1', durationMs: 100 })
      recordQuery({ sql: 'DELETE FROM a', error: new Error('locked'), durationMs: 99 })
    })
    expect(summary(data)).toEqual(['failed 1', 'slow 1'])
    expect(data.findings[0].error).toBe('locked')
    expect(data.types).toEqual({
      select: { count: 1, durationMs: 100 },
      delete: { count: 1, durationMs: 99 },
    })
    expect(entryOf(data).status).toBe('error')
  })

  test('thresholds are options, and without call sites a shape alone makes an N+1', async () => {
    const run = await profiled({ callSites: false, nPlusOne: 2, duplicates: Infinity, slowMs: 1 })
    const data = await run(() => {
      recordQuery({ sql: 'SELECT 1', durationMs: 1 })
      recordQuery({ sql: 'SELECT 1' })
    })
    expect(summary(data)).toEqual(['n+1 2', 'slow 1'])
    expect(JSON.stringify([data.findings, data.queries])).not.toContain('"site"')
  })

  test('a request with no statement has no entry, and one with no finding a plain one', async () => {
    const run = await profiled()
    const none = await run(() => {})
    expect(none).toMatchObject({ count: 0, durationMs: 0, omitted: 0, queries: [], findings: [] })
    expect(entryOf(none)).toBeUndefined()
    expect(entryOf(await run(() => recordQuery({ sql: 'SELECT 1' }))).status).toBe('ok')
  })

  test.each([
    [{ slow: 1 }, /no option "slow".*slowMs/],
    [{ nPlusOne: 1 }, /"nPlusOne".*from 2 up/],
    [{ slowMs: '5' }, /"slowMs".*number/],
    [{ callSites: 0 }, /true or false/],
  ])('refuses the options %j', (options, message) => {
    expect(() => dbCollector(options)).toThrow(message)
  })
})

describe('limits', () => {
  test('50,000 statements give exact totals and findings, and 1,000 rows', async () => {
    const run = await profiled({ callSites: false })
    const data = await run(() => {
      times(49_997, (id) => recordQuery({ sql: BY_ID, params: [id], durationMs: 0.5 }))
      recordQuery({ sql: BY_ID, params: [49_000], durationMs: 0.5 })
      recordQuery({ sql: 'SELECT slow', durationMs: 500 })
      recordQuery({ sql: 'SELECT nope', error: 'no such column' })
    })
    expect(data).toMatchObject({ count: 50_000, durationMs: 25_499, omitted: 49_000, failed: 1 })
    expect(data.queries).toHaveLength(1000)
    expect(summary(data)).toEqual(['failed 1', 'n+1 49998', 'slow 1', 'duplicate 2'])
    expect(data.findings[0]).toMatchObject({ error: 'no such column', queries: [] })
    expect(data.shapes[0]).toEqual({ shape: BY_ID, count: 49_998, durationMs: 24_999 })
  })

  test('large statements and values are cut, marked and counted', async () => {
    const run = await profiled()
    const data = await run(() => {
      recordQuery({ sql: 'SELECT ?', params: [Buffer.alloc(5e6)] })
      times(600, (at) =>
        recordQuery({ sql: `SELECT c${at}, '${'x'.repeat(70_000)}'`, error: 'no' }),
      )
    })
    expect(data.queries[0]).toMatchObject({ runnable: 'SELECT ?', params: [{ length: 5e6 }] })
    expect(data.queries.every(({ incomplete }) => incomplete)).toBe(true)
    expect(data.queries.length + data.omitted).toBe(601)
    expect(data.shapes.length + data.omittedShapes).toBe(601)
    expect(data.findings.length + data.omittedFindings).toBe(600)
  })

  test('values are kept as they were, and odd ones are not fatal', async () => {
    const run = await profiled()
    class Entity {
      related = [this, this, this]
    }
    const cycle = { a: [] }
    cycle.a.push(cycle)
    const { queries } = await run(() => {
      const params = [{ a: 1 }, new Date(0)]
      recordQuery({ sql: 'SELECT $1, $2', params })
      params[0].a = 2
      params[1].setTime(1e12)
      recordQuery({ sql: 'SELECT $1', params: [cycle] })
      recordQuery({ sql: 'SELECT $1', params: [new Entity()] })
      recordQuery({ sql: 'SELECT $1', params: [new Date(Number.NaN)] })
    })
    expect(queries[0].runnable).toMatch(/^SELECT '{"a":1}', '19/)
    expect(queries.map(({ incomplete }) => incomplete)).toEqual([undefined, true, true, true])
  })
})

describe('recordQuery', () => {
  test('does nothing outside a request, and inside one says what is wrong with its input', async () => {
    expect(recordQuery({})).toBeUndefined()
    const run = await profiled()
    const warnings = watchWarnings()
    const { count } = await run(() => {
      recordQuery('SELECT 1')
      recordQuery({ sql: '', dialect: 'pg' })
    })
    expect([count, ...warnings()]).toEqual([
      0,
      expect.stringContaining('recordQuery({ sql'),
      expect.stringContaining('postgres'),
    ])
  })

  test('draws on the waterfall, and updates the profile after the response', async () => {
    const run = await profiled()
    const later = gate()
    const data = await run(() => {
      recordQuery({ sql: 'SELECT 1', durationMs: 0.25 })
      later.opened.then(() => recordQuery({ sql: 'SELECT 2' }))
    })
    expect(data.profile.collectors.time.spans).toMatchObject([
      { name: 'SELECT 1', category: 'db', durationMs: 0.25 },
    ])
    later.open()
    await expect.poll(async () => (await data.reload()).count).toBe(2)
  })
})
