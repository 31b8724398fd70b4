import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { Hono } from 'hono'
import { recordQuery } from 'hono-lantern'
import { describe, expect, test } from 'vitest'
import { lanternApp, TAG, testLantern, watchWarnings } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'

const inner = (c) => {
  recordQuery({ sql: 'select 1', durationMs: 1 })
  return c.html('<p>inner')
}
const localUrl = (c, path) => `http://127.0.0.1:${c.env.incoming.socket.localPort}${path}`

const IN_PROCESS = {
  'app.request()': (app, _, path) => app.request(path),
  'app.request() with the env': (app, c, path) => app.request(path, {}, c.env),
  'app.request() to another host name': (app, _, path) => app.request(`http://internal${path}`),
  "app.fetch() with the browser's headers": (app, c, path) =>
    app.fetch(new Request(`http://localhost${path}`, { headers: NAVIGATION }), c.env),
}
const OVER_A_SOCKET = {
  'fetch()': (_, c, path) => fetch(localUrl(c, path), { headers: { accept: 'text/html' } }),
  'node:http': (_, c, path) =>
    new Promise((resolve) =>
      get(localUrl(c, path), async (reply) =>
        resolve(new Response(await text(reply), { headers: reply.headers })),
      ),
    ),
}

function serveWith(send, options = {}) {
  const app = lanternApp(options).get('/in', inner)
  app.get('/out', (c) => send(app, c, c.req.query('to') ?? '/in'))
  return serveApp(app)
}
const listed = async (site) => (await (await site.fetch('/_lantern/api/profiles')).json()).profiles

describe.each([{}, { enabled: true }])('with %j', (options) => {
  test.each(Object.entries(IN_PROCESS))('%s is part of its sender', async (_, send) => {
    const warnings = watchWarnings()
    const site = await serveWith(send, options)
    const page = await site.raw('/out', { headers: NAVIGATION })
    expect(page.text).toBe(`<p>inner${TAG}`)
    const [only, ...others] = await listed(site)
    expect([only.route, only.facts.queries, others]).toEqual(['/out', 1, []])
    const { collectors } = await (await site.fetch(`/_lantern/api/profiles/${only.id}`)).json()
    expect(collectors.time.spans.map(({ name }) => name)).toEqual(['GET /in', 'select 1'])
    expect(warnings()).toEqual([])
  })

  test.each(Object.entries({ ...IN_PROCESS, ...OVER_A_SOCKET }))(
    '%s for a refused client is refused',
    async (_, send) => {
      const site = await serveWith(send, options)
      const headers = { ...NAVIGATION, host: 'stranger.example' }
      const page = await site.raw('/out', { headers })
      expect(page.text).toBe('<p>inner')
      expect(JSON.stringify(page.headers)).not.toContain('lantern')
      const api = await site.raw('/out?to=/_lantern/api/profiles', { headers })
      expect(api.text).toBe('404 Not Found')
      // The same connections may serve the developer next.
      expect(await listed(site)).toEqual([])
    },
  )
})

test.each(Object.entries(OVER_A_SOCKET))('%s to the app itself is a child', async (_, send) => {
  const site = await serveWith(send)
  const page = await site.raw('/out', { headers: NAVIGATION })
  expect(page.text).toBe(`<p>inner${TAG}`)
  expect((await listed(site)).find(({ url }) => url === '/in')).toMatchObject({
    parentId: page.headers['x-lantern-profile'],
    navigation: false,
    facts: { queries: 1 },
  })
})

test("a sub-request's error is shown, and so is its sender's", async () => {
  const app = lanternApp().get('/in', () => Promise.reject(new Error('inner')))
  app.get('/out', async () => {
    await app.request('/in')
    throw new Error('outer')
  })
  const profile = await (await serveApp(app)).profile('/out')
  expect(profile.collectors.errors.errors.map(({ message }) => message)).toEqual(['inner', 'outer'])
})

test('a request that match leaves out still vouches for the one that it sends', async () => {
  const site = await serveWith(IN_PROCESS['app.request()'], { match: (c) => c.req.path === '/in' })
  await site.raw('/out')
  expect(await listed(site)).toMatchObject([{ url: '/in', facts: { queries: 1 } }])
})

test("an admitted sender does not open the tool's routes to a request with no peer", async () => {
  const site = await serveWith(IN_PROCESS['app.request()'])
  expect((await site.raw('/out?to=/_lantern/api/profiles')).status).toBe(404)
})

test('a mounted app with a Lantern of its own is part of the request', async () => {
  const mounted = new Hono().use(testLantern()).get('/in', inner)
  // As `app.mount()` does, which Hono 5 lacks.
  const mount = (c) => mounted.fetch(new Request(c.req.url.replace('/sub', ''), c.req.raw), c.env)
  const site = await serveApp(lanternApp().all('/sub/*', mount))
  expect((await site.raw('/sub/in', { headers: NAVIGATION })).text).toBe(`<p>inner${TAG}`)
  expect(await listed(site)).toMatchObject([{ url: '/sub/in', facts: { queries: 1 } }])
})
