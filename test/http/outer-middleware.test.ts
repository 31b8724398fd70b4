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
