import { once } from 'node:events'
import { cors } from 'hono/cors'
import { lantern } from 'hono-lantern'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const LISTED = 'http://localhost:3001'
const APPS_OWN = 'http://localhost:4000'

function serveApi() {
  const app = lanternApp({ allow: { origins: [`${LISTED}/`] } })
  app.use('/api/*', cors({ origin: APPS_OWN, allowHeaders: ['content-type'] }))
  return serveApp(app.get('/api/albums', (c) => c.json([])))
}

const corsOf = ({ headers }) =>
  Object.fromEntries(
    Object.entries(headers).filter(([name]) => /^(access-control|timing-allow)-/.test(name)),
  )

const preflight = (site, path, origin, names) =>
  site.raw(path, {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': names,
    },
  })

async function opensSocket(site, origin) {
  const socket = new WebSocket(`ws://127.0.0.1:${site.port}/_lantern/ws`, { origin })
  const opened = await once(socket, 'open').then(
    () => true,
    () => false,
  )
  socket.terminate()
  return opened
}

test('a listed origin gets the scripts, the API and the socket', async () => {
  const site = await serveApi()
  for (const path of ['assets/toolbar', 'api/profiles', 'api/profiles/gone']) {
    const { headers } = await site.raw(`/_lantern/${path}`, { headers: { origin: LISTED } })
    expect(headers['access-control-allow-origin']).toBe(LISTED)
  }
  expect((await preflight(site, '/_lantern/api/clear', LISTED, 'content-type')).status).toBe(204)
  expect(await opensSocket(site, LISTED)).toBe(true)
})

test.each([APPS_OWN, 'https://localhost:3001', 'http://localhost:30010', `${LISTED}.test`, 'null'])(
  '%s gets none of them',
  async (origin) => {
    const site = await serveApi()
    for (const path of ['assets/toolbar', 'api/profiles']) {
      const reply = await site.raw(`/_lantern/${path}`, { headers: { origin } })
      expect([reply.status, corsOf(reply)]).toEqual([404, {}])
    }
    expect((await preflight(site, '/_lantern/api/clear', origin, 'content-type')).status).toBe(404)
    expect(await opensSocket(site, origin)).toBe(false)
  },
)

test('naming a listed origin gets nobody past the other rules', async () => {
  const site = await serveApi()
  const headers = { origin: LISTED, 'x-forwarded-for': '203.0.113.9' }
  expect((await site.raw('/_lantern/api/profiles', { headers })).status).toBe(404)
  expect(corsOf(await site.raw('/api/albums', { headers }))).toEqual({})
})

test("the app's CORS rules still decide its own requests", async () => {
  const site = await serveApi()
  const get = async (headers) => corsOf(await site.raw('/api/albums', { headers }))
  expect(await get({ origin: LISTED })).toEqual({ 'timing-allow-origin': LISTED })
  expect(await get({ origin: APPS_OWN, 'x-lantern-replay': 'a' })).toEqual({
    'access-control-allow-origin': APPS_OWN,
  })
  const own = await preflight(site, '/api/albums', LISTED, 'content-type')
  expect(own.headers['access-control-allow-origin']).toBeUndefined()
  const other = await preflight(site, '/api/albums', APPS_OWN, 'x-lantern-replay')
  expect(other.headers['access-control-allow-headers']).toBe('content-type')
})

test('a replay from a listed origin gets through, and its profile has only the headers of the app', async () => {
  const site = await serveApi()
  const asked = await preflight(site, '/api/albums', LISTED, 'accept, x-lantern-replay')
  expect(asked.headers['access-control-allow-origin']).toBe(LISTED)
  const reply = await site.fetch('/api/albums', {
    headers: { origin: LISTED, 'x-lantern-replay': 'a' },
  })
  expect(reply.headers.get('access-control-allow-origin')).toBe(LISTED)
  expect(corsOf((await site.profileOf(reply)).collectors.request.response)).toEqual({})
})

test('an origin that the Vite plugin announces may replay for a while, and never call the API', async () => {
  const site = await serveApi()
  const origin = 'http://localhost:5173'
  const mayReplay = async () =>
    (await preflight(site, '/api/albums', origin, 'x-lantern-replay')).headers[
      'access-control-allow-origin'
    ] === origin
  const announce = (headers) =>
    site.raw('/_lantern/api/settings', { headers: { 'x-lantern-front-end': origin, ...headers } })
  await announce({ origin })
  expect(await mayReplay()).toBe(false)
  await announce({})
  expect(await mayReplay()).toBe(true)
  expect((await site.raw('/_lantern/api/profiles', { headers: { origin } })).status).toBe(404)
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000)
  onTestFinished(() => later.mockRestore())
  expect(await mayReplay()).toBe(false)
})

test.each(['*', 'null', 'localhost:3001', 'http://*.shop.test', 'http://localhost:3001/app'])(
  'allow.origins refuses %s',
  (origin) => {
    expect(() => lantern({ allow: { origins: [origin] } })).toThrow(
      /allow\.origins\[0\].*an origin/,
    )
  },
)
