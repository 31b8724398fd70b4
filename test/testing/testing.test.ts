import { createClient } from '@libsql/client'
import { Hono } from 'hono'
import { stream } from 'hono/streaming'
import { defineCollector, lantern } from 'hono-lantern'
import { createBroker } from 'hono-lantern/broker'
import { lanternMatchers, profile } from 'hono-lantern/testing'
import { describe, expect, test, vi } from 'vitest'

vi.stubEnv('NODE_ENV', 'test')
expect.extend(lanternMatchers)

const db = createClient({ url: ':memory:' })
const broker = createBroker()
broker.register({ name: 'album', service: { list: () => [] } })
const lineOf = (error) => /testing\.test\.ts:(\d+)/.exec(error.stack)[1]
let queryLine

const withRoutes = (app) =>
  app
    .get('/albums/:count', async (c) => {
      queryLine = Number(lineOf(new Error())) + 1
      for (let n = 0; n < Number(c.req.param('count')); n++) await db.execute('SELECT ?', [n])
      return c.json(await broker.service('album').list())
    })
    .get('/stream', (c) =>
      stream(c, async (body) => {
        await body.sleep(5)
        await db.execute('SELECT 1')
        await body.write('end')
      }),
    )
    .post('/echo', async (c) => c.text(`${await c.req.text()} ${c.env.region}`))
    .get('/boom', () => Promise.reject(new RangeError('out of tea')))
    .notFound((c) => c.text('lost', 404))
    .onError((_, c) => c.text('sorry', 500))

describe.each([
  ['does not mount Lantern', () => new Hono()],
  ['mounts it', () => new Hono().use(lantern())],
  ['mounts it enabled', () => new Hono().use(lantern({ enabled: true, match: () => false }))],
])('an app that %s', (_, create) => {
  const app = withRoutes(create())

  test('gives its response and its profile', async () => {
    const result = await profile(app, '/albums/2')
    expect(await result.response.json()).toEqual([])
    expect(result.profile).toMatchObject({ route: '/albums/:count', status: 200, errors: [] })
    expect(result.profile).toHaveQueryCount(2)
  })

  test('keeps its bindings, its not-found page and its streams', async () => {
    const echo = await profile(
      app,
      'https://shop.example/echo',
      { method: 'POST', body: 'hi' },
      { region: 'eu' },
    )
    expect(await echo.response.text()).toBe('hi eu')
    expect(await (await profile(app, '/nowhere')).response.text()).toBe('lost')
    const streamed = await profile(app, '/stream')
    expect(streamed).toHaveQueryCount(1)
    expect(await streamed.response.text()).toBe('end')
  })

  test('is as it was afterwards, and keeps concurrent requests apart', async () => {
    const counts = [3, 0, 7]
    const results = await Promise.all(counts.map((count) => profile(app, `/albums/${count}`)))
    expect(results.map((result) => result.profile.collectors.db.count)).toEqual(counts)
    expect((await app.request('/albums/1')).headers.has('x-lantern-profile')).toBe(false)
  })
})

test("the app's own options are used", async () => {
  const cart = defineCollector({ name: 'cart', collect: () => ({ iban: 'PL1' }) })
  const app = new Hono().use(lantern({ collectors: { cart, db: false }, redact: ['iban'] }))
  const result = await profile(app, '/')
  expect(result.profile.collectors.cart).toEqual({ iban: '[masked]' })
  expect(() => expect(result).not.toHaveQueryCount(1)).toThrow('no "db" data')
})

describe('matchers', () => {
  const app = withRoutes(new Hono())

  test('pass on what is so', async () => {
    const result = await profile(app, '/albums/1')
    expect(result).toHaveQueryCount({ max: 1 })
    expect(result).not.toHaveQueryCount(2)
    expect(result).toHaveNoNPlusOne()
    expect(result).toHaveNoErrors()
    expect(result).toHaveCalledService('Album')
    expect(result).toHaveCalledService('album', 'list')
    expect(result).not.toHaveCalledService('album', 'remove')
  })

  test('print the offending statements and their lines', async () => {
    const result = await profile(app, '/albums/25')
    const offender = `25 × SELECT ?\n    at test/testing/testing.test.ts:${queryLine}:`
    expect(() => expect(result).toHaveNoNPlusOne()).toThrow(offender)
    expect(() => expect(result).toHaveQueryCount({ max: 2 })).toThrow(
      `Expected GET /albums/25 to run at most 2 queries, but it ran 25:\n  ${offender}`,
    )
    expect(() => expect(result).toHaveCalledService('user')).toThrow(
      '1 × album.list\n    at test/testing',
    )
    const failed = await profile(app, '/boom')
    expect(() => expect(failed).toHaveNoErrors()).toThrow(
      'RangeError: out of tea\n    at test/testing',
    )
  })

  test('refuse what is no profile, and a wrong count', async () => {
    expect(() => expect(profile(app, '/')).toHaveNoErrors()).toThrow('await profile')
    const result = await profile(app, '/')
    expect(() => expect(result).toHaveQueryCount({ most: 2 })).toThrow('{ max: number }')
  })
})
