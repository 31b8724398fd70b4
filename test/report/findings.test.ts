import { createClient } from '@libsql/client'
import { HTTPException } from 'hono/http-exception'
import { validator } from 'hono/validator'
import { defineCollector, summarize } from 'hono-lantern'
import { createBroker } from 'hono-lantern/broker'
import { timeCollector } from 'hono-lantern/collectors'
import { lanternMatchers, profile } from 'hono-lantern/testing'
import { expect, test } from 'vitest'
import { findingsOf } from '../../src/report/findings.ts'
import { verdictOf } from '../../src/report/request-verdict.ts'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

expect.extend(lanternMatchers)

const db = createClient({ url: ':memory:' })
const time = timeCollector({ slowMs: Infinity })
const kinds = (findings) =>
  findings
    .filter(({ collector, type }) => `${collector} ${type}` !== 'db slow')
    .map(({ level, collector, type }) => `${level} ${collector} ${type}`)

async function run(handlers, collectors = {}, init = {}) {
  const app = lanternApp({ collectors: { time, ...collectors } })
  app.get('/', ...handlers).onError((error, c) => c.text('sorry', error.status ?? 500))
  return (await profile(app, '/', init)).profile
}
const ok = (c) => c.text('ok')
const custom = (findings, more = {}) => ({
  own: defineCollector({ name: 'own', collect: () => ({ token: 'abc' }), findings, ...more }),
})

test('a healthy request has none', async () => {
  const healthy = await run([ok])
  expect(healthy.findings).toEqual([])
  expect(healthy).toHaveNoFindings()
  expect(() => expect(healthy).not.toHaveNoFindings()).toThrow('to have a finding')
})

test('the built-in collectors report worst first, and an older profile gives the same', async () => {
  const upstream = await serveApp({ fetch: () => new Response('', { status: 403 }) })
  const broker = createBroker()
  broker.register({ name: 'album', service: { list: () => [] } })
  const found = await run([
    async () => {
      for (let n = 0; n < 6; n++) await db.execute('SELECT ?', [n])
      await (await upstream.fetch('/')).text()
      for (const _ of [1, 2]) await broker.service('album').list()
      console.warn('low on tea')
      throw new RangeError('out of tea', { cause: new Error('no delivery') })
    },
  ])
  expect(kinds(found.findings)).toEqual([
    'error errors error',
    'error request status',
    'warn db n+1',
    'warn services duplicate',
    'warn logs logged-warning',
    'warn http refused',
  ])
  expect(found.findings[0]).toEqual({
    collector: 'errors',
    type: 'error',
    level: 'error',
    title: 'RangeError: out of tea',
    detail: 'Caused by Error: no delivery',
    site: expect.objectContaining({ file: import.meta.filename }),
  })
  const { findings, ...older } = found
  expect(kinds(findingsOf(older))).toEqual(kinds(findingsOf(found)))
  expect(() => expect(found).toHaveNoFindings()).toThrow(
    /db: N\+1: same query 6 times\n {4}SELECT \?\n {4}at test.report.findings\.test\.ts:\d+/,
  )
})

test('a refused input and a slow answer are warnings', async () => {
  const refuse = validator('query', () => {
    throw new HTTPException(400, { message: 'No page.' })
  })
  const { findings } = await run([refuse, ok], { time: timeCollector({ slowMs: 0 }) })
  expect(kinds(findings).sort()).toEqual([
    'warn errors expected-error',
    'warn request status',
    'warn time slow',
    'warn validation invalid',
  ])
})

test("a collector's findings are masked, cut and capped, errors kept first", async () => {
  const secret = 'sk-4f9a8b7c6d5e4f3a'
  const findings = (data) => [
    ...Array(25).fill({ type: 'a', level: 'warn', title: 'x'.repeat(500), extra: 1 }),
    { type: 'b', level: 'error', title: data.token, detail: `sent ${secret}` },
  ]
  const found = await run([ok], custom(findings), { headers: { 'x-api-key': secret } })
  expect(found.findings).toHaveLength(21)
  expect(found.findings.slice(0, 2)).toEqual([
    { collector: 'own', type: 'b', level: 'error', title: '[masked]', detail: 'sent [masked]' },
    { collector: 'own', type: 'a', level: 'warn', title: `${'x'.repeat(199)}…` },
  ])
  expect(found.findings[20].title).toBe('6 more from this collector are not listed')
  expect(summarize(found).level).toBe('error')
  expect(verdictOf(found).summary).toBe('1 error, 25 warnings')
  expect(found.entries.find(({ name }) => name === 'own').status).toBe('error')

  const errors = () => Array(30).fill({ type: 'a', level: 'error', title: 'a' })
  expect(verdictOf(await run([ok], custom(errors))).summary).toBe('30 errors')
})

test('one throw is one finding, and another logged error stays', async () => {
  const fails = (work) => async () => {
    try {
      await work()
    } catch (error) {
      console.error(error)
      throw error
    }
  }
  const thrown = await run([fails(() => JSON.parse('{'))])
  expect(kinds(thrown.findings)).toHaveLength(3)
  expect(verdictOf(thrown).summary).toBe('1 error')

  const query = await run([
    fails(() => {
      console.error('Out of tea')
      return db.execute('SELECT nope')
    }),
  ])
  expect(findingsOf(query).filter(({ level }) => level === 'error')).toMatchObject([
    { collector: 'errors', detail: expect.stringContaining('SELECT nope') },
    { title: '1 error logged', detail: 'Out of tea' },
  ])
  expect(kinds(findingsOf(await run([(c) => c.text('', 500)])))).toEqual(['error request status'])
})

test.each([
  [() => undefined, 'must return a list'],
  [async () => [], 'must not be async'],
  [() => [null], 'needs a "type"'],
  [() => [{ type: 'a', title: 'b', level: 'info' }], 'needs the "level"'],
  [() => [{ type: 'a', title: 'b', level: 'warn', detail: {} }], '"detail"'],
  [() => [{ type: 'a', title: 'b', level: 'warn', site: 'a.ts:1' }], '"site"'],
  [() => JSON.parse('{'), 'JSON'],
])("malformed findings are the collector's fault alone: %s", async (findings, message) => {
  watchWarnings()
  const found = await run([ok], custom(findings))
  expect(found).toMatchObject({ status: 200, findings: [] })
  expect(found.errors).toEqual([{ collector: 'own', message: expect.stringContaining(message) }])
  expect(findingsOf(found)).toMatchObject([{ level: 'error', title: 'Own: failed' }])
  expect(() => expect(found).not.toHaveNoFindings()).toThrow('"own" collector failed')
})

test('an amber entry stands in for the findings of a collector that has none', async () => {
  const entry = () => ({ label: 'Cart', value: 3, status: 'warn', details: { Total: 120 } })
  expect(findingsOf(await run([ok], custom(undefined, { entry })))).toEqual([
    { collector: 'own', type: 'entry', level: 'warn', title: 'Cart: 3', detail: 'Total: 120' },
  ])
})
