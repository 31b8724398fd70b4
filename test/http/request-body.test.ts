import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { memoryStore } from 'hono-lantern'
import { describe, expect, test } from 'vitest'
import { lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const BODY = 'name=%C5%BC%C3%B3%C5%82%C4%87'
const init = {
  method: 'POST',
  body: BODY,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
}
const decode = (buffer) => new TextDecoder().decode(buffer)
const encode = (fields) => new URLSearchParams(fields).toString()

describe.each(
  Object.entries({
    'req.text': (c) => c.req.text(),
    'req.arrayBuffer': async (c) => decode(await c.req.arrayBuffer()),
    'req.blob': async (c) => (await c.req.blob()).text(),
    'req.formData': async (c) => encode(await c.req.formData()),
    'req.parseBody': async (c) => encode(await c.req.parseBody()),
    'raw.text': (c) => c.req.raw.text(),
    'raw.body': (c) => new Response(c.req.raw.body).text(),
    'raw.clone': (c) => c.req.raw.clone().text(),
    'new Request': (c) => new Request(c.req.raw).text(),
  }),
)('the app can read the body with %s', (_, read) => {
  const echo = async (c) => c.text(await read(c))

  test('over a socket', async () => {
    const site = await serveApp(lanternApp().post('/', echo))
    const response = await site.fetch('/', init)
    expect(await response.text()).toBe(BODY)
    expect((await site.profileOf(response)).collectors.request.body).toMatchObject({
      text: BODY,
      truncated: false,
    })
  })

  test('in process', async () => {
    const app = lanternApp({ enabled: true }).post('/', echo)
    const response = await app.request('/', init)
    expect(await response.text()).toBe(BODY)
    const profile = await app.request(
      `/_lantern/api/profiles/${response.headers.get('x-lantern-profile')}`,
    )
    expect((await profile.json()).collectors.request.body.text).toBe(BODY)
  })
})

test.each([
  ['waits', (_, next) => sleep(30).then(next)],
  ['has read it', (c, next) => c.req.text().then(next)],
  ['limits it', bodyLimit({ maxSize: 1000 })],
])('the body is seen after a middleware that %s', async (_, before) => {
  const app = new Hono()
    .use(before, testLantern())
    .post('/', async (c) => c.text(await c.req.text()))
  const { collectors } = await (await serveApp(app)).profile('/', init)
  expect([collectors.request.body.text, collectors.request.response.body.text]).toEqual([
    BODY,
    BODY,
  ])
})

test("Node's own stream is still the app's to read", async () => {
  const app = lanternApp().post('/', async (c) =>
    c.text(`${Buffer.concat(await c.env.incoming.toArray())}`),
  )
  expect(await (await (await serveApp(app)).fetch('/', init)).text()).toBe(BODY)
})

test('a 100 MB upload leaves a capped preview', async () => {
  const app = lanternApp().post('/', async (c) => {
    let size = 0
    for await (const chunk of c.req.raw.body) size += chunk.length
    return c.json(size)
  })
  const site = await serveApp(app)
  const size = 100 * 1024 * 1024
  const response = await site.fetch('/', {
    method: 'POST',
    body: Buffer.alloc(size, 'a'),
    headers: { 'content-type': 'text/plain' },
  })
  expect(await response.json()).toBe(size)
  const { body } = (await site.profileOf(response)).collectors.request
  expect(body).toEqual({
    contentType: 'text/plain',
    size,
    text: 'a'.repeat(65_536),
    truncated: true,
  })
})

test('a body of unknown length whose end never came is not shown as whole', async () => {
  const store = memoryStore()
  const app = lanternApp({ store, enabled: true }).post('/', (c) => c.text('Enough'))
  const body = new ReadableStream({ start: (out) => out.enqueue(Buffer.from('The start')) })
  await app.request('/', { method: 'POST', body, duplex: 'half' })
  await expect.poll(() => store.list()).toHaveLength(1)
  const { request } = (await store.get((await store.list())[0].id)).collectors
  expect(request.body).toMatchObject({ text: 'The start', truncated: true })
})
