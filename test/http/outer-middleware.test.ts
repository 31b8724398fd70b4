import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { memoryStore } from 'hono-lantern'
import { expect, test } from 'vitest'
import { testLantern } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'

test("waits for the middleware before Lantern's from the very first request, with no server", async () => {
  const store = memoryStore()
  const app = new Hono()
    .use(async (c, next) => {
      await next()
      await sleep(20)
      c.res = new Response(null, { status: 304 })
    })
    .use(testLantern({ store, enabled: true }))
    .get('/', (c) => c.text('ok'))
  expect((await app.request('/')).status).toBe(304)
  await expect.poll(() => store.list()).toMatchObject([{ status: 304 }])
})

test("shows the error of middleware before Lantern's, and not the body that it replaced", async () => {
  const app = new Hono()
    .use('/', async (_c, next) => {
      await next()
      throw new RangeError('Too late')
    })
    .use(testLantern())
    .onError((_error, c) => c.text('Sorry', 500))
    .get('/', (c) => c.text('ok'))
  const { status, collectors } = await (await serveApp(app)).profile('/')
  expect([status, collectors.request.response.body]).toEqual([500, null])
  expect(collectors.errors.errors).toMatchObject([{ name: 'RangeError', message: 'Too late' }])
})

test('a secret that only a replaced reply names is masked all the same', async () => {
  const app = new Hono()
    .use('/', async (c, next) => {
      await next()
      c.res = new Response(null, { status: 304 })
    })
    .use(testLantern())
    .get('/', (c) => {
      c.set('note', 'correct-horse-7')
      return c.json({ password: 'correct-horse-7' })
    })
  const { request } = (await (await serveApp(app)).profile('/')).collectors
  expect([request.response.body, request.variables.note]).toEqual([null, '[masked]'])
})

test("middleware before Lantern's that clears c.error adds no error", async () => {
  const app = new Hono()
    .use(async (c, next) => {
      await next()
      c.error = undefined
    })
    .use(testLantern())
    .onError((_error, c) => c.text('Sorry', 500))
    .get('/', () => Promise.reject(new Error('Once')))
  const { errors, request } = (await (await serveApp(app)).profile('/')).collectors
  expect([errors.count, request.response.body.text]).toEqual([1, 'Sorry'])
})

test.each([
  [
    false,
    [
      {
        title: expect.stringContaining('forgetful did not return a Response'),
        site: { file: import.meta.filename },
      },
    ],
  ],
  [true, []],
])(
  'says why a handler that returns nothing fails; answered before Lantern: %s',
  async (answers, findings) => {
    const store = memoryStore()
    const forgetful = async (c) => void c.text('ok')
    const app = new Hono()
      .use(async (c, next) => {
        await next()
        if (answers) return c.text('instead')
      })
      .use(testLantern({ store }))
      .onError((_error, c) => c.text('Sorry', 500))
      .get('/', forgetful)
    const { status } = await (await serveApp(app)).fetch('/')
    await expect.poll(() => store.list()).toMatchObject([{ status }])
    const [{ id }] = await store.list()
    expect((await store.get(id)).findings.slice(0, 1)).toMatchObject(findings)
  },
)

test.each([{ a: 1 }, 'text'])(
  'a handler that returns %j is at fault, and not Lantern',
  async (value) => {
    const store = memoryStore()
    const careless = () => value
    const app = new Hono().use(testLantern({ store, enabled: true })).get('/', careless)
    expect(await app.request('/')).toBe(value)
    await expect.poll(() => store.list()).toMatchObject([{ status: 500 }])
    const { errors, findings } = await store.get((await store.list())[0].id)
    expect([errors, findings[0].title]).toEqual([[], 'Error: careless did not return a Response.'])
  },
)

const PAGE = `<body>${'<p>Albums'.repeat(300)}</body>`

test.each([
  ['before', { text: PAGE, size: PAGE.length }],
  ['after', { text: null, decodedSize: PAGE.length }],
])('describes the body that it saw, with compress() %s it', async (order, body) => {
  const middleware = [compress(), testLantern()]
  const app = new Hono().use(...(order === 'before' ? middleware : middleware.reverse()))
  const site = await serveApp(app.get('/', (c) => c.html(PAGE)))
  const { headers } = await site.raw('/', { headers: { ...NAVIGATION, 'accept-encoding': 'gzip' } })
  const { response } = (await site.profileOf({ headers: new Headers(headers) })).collectors.request
  expect(response.body).toMatchObject(body)
  expect(response.headers['content-encoding']).toBe(headers['content-encoding'])
})
