import { once } from 'node:events'
import { request } from 'node:http'
import { Hono } from 'hono'
import { lanternToolbar } from 'hono-lantern/vite'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { lanternApp, TAG } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'
import { serveFrontEnd } from '../support/vite.ts'

/** Stands in for another machine: Vite sees this peer on connections that ask for it. */
const otherMachine = {
  name: 'other-machine',
  configureServer({ httpServer }) {
    const { emit } = httpServer
    httpServer.emit = function (event, incoming, ...rest) {
      if (incoming?.headers?.['x-test-peer']) {
        const value = incoming.headers['x-test-peer']
        Object.defineProperty(incoming.socket, 'remoteAddress', { value })
      }
      return emit.call(this, event, incoming, ...rest)
    }
  },
}

/** The proxy is as careless as can be: it leads to all of the API, and makes everything look local. */
async function start(toolbar = {}, plugins = []) {
  const api = await serveApp(lanternApp().get('/albums', (c) => c.json(['Blue'])))
  const rewrite = (path) => path.replace(/^\/api/, '')
  const proxy = {
    '/api': { target: api.url, changeOrigin: true, ws: true, rewriteWsOrigin: true, rewrite },
  }
  const front = await serveFrontEnd(
    { server: api.url, ...toolbar },
    { proxy, plugins: [otherMachine, ...plugins] },
  )
  return { api, front }
}

async function get({ port }, path, headers = {}) {
  const sent = request({ host: '127.0.0.1', port, path, headers, agent: false }).end()
  const [reply] = await once(sent, 'response')
  const text = Buffer.concat(await reply.toArray()).toString()
  return { status: reply.statusCode, headers: reply.headers, text }
}

async function openSocket({ port }, path, headers) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, { headers })
  return once(socket, 'open').then(
    () => socket,
    () => undefined,
  )
}

test('a page gets the tags, and the scripts, the API and the socket are on its own origin', async () => {
  const { api, front } = await start()
  const page = await get(front, '/albums/7', NAVIGATION)
  expect(page.text).toContain(`${TAG}</body>`)
  expect(page.text).toContain('<head><script src="/_lantern/assets/early">')
  expect((await get(front, '/_lantern/assets/toolbar')).headers['content-type']).toMatch(/script/)
  expect(JSON.parse((await get(front, '/_lantern/api/settings')).text).origin).toBe(api.url)
  const socket = await openSocket(front, '/_lantern/ws', { origin: front.url })
  const message = once(socket, 'message')
  await api.profile('/albums')
  expect(JSON.parse((await message)[0]).summary.url).toBe('/albums')
  await api.close()
  await once(socket, 'close')
  const down = await get(front, '/_lantern/api/settings')
  expect([down.status, down.text]).toEqual([502, expect.stringContaining('cannot be reached')])
  expect((await get(front, '/_lantern/assets/toolbar')).status).toBe(200)
})

async function expectNoRoutes(front, headers) {
  for (const mount of ['/_lantern', '/api/_lantern']) {
    expect((await get(front, `${mount}/api/profiles`, headers)).text).not.toContain('"profiles"')
    const script = await get(front, `${mount}/assets/toolbar`, headers)
    expect(`${script.headers['content-type']}`).not.toMatch(/script/)
    expect(await openSocket(front, `${mount}/ws`, headers)).toBeUndefined()
  }
}

test.each([
  { 'x-test-peer': '192.168.1.20' },
  { 'x-test-peer': '192.168.1.20', 'x-lantern-refused': '', 'x-lantern-front-end': 'http://a' },
  { host: 'rebound.test' },
  { 'x-forwarded-for': '203.0.113.9' },
])("%j gets nothing, not even through Vite's proxy", async (headers) => {
  const { api, front } = await start()
  expect((await get(front, '/', { ...NAVIGATION, ...headers })).text).not.toContain('lantern')
  const call = await get(front, '/api/albums', headers)
  expect([call.text, call.headers['server-timing']]).toEqual(['["Blue"]', undefined])
  await expectNoRoutes(front, headers)
  expect((await (await api.fetch('/_lantern/api/profiles')).json()).total).toBe(0)
})

test.each(['http://elsewhere.test', 'http://localhost:1'])(
  'a page of %s gets nothing',
  async (origin) => {
    const { front } = await start()
    await expectNoRoutes(front, { origin, 'sec-fetch-site': 'same-site' })
  },
)

test('allow lets another machine in', async () => {
  const { front } = await start({ allow: { addresses: ['192.168.1.0/24'], hosts: ['shop.test'] } })
  const headers = { 'x-test-peer': '192.168.1.20', host: 'shop.test' }
  expect((await get(front, '/_lantern/api/profiles', headers)).text).toContain('"profiles"')
})

test('no path leads from the relay to the rest of the API', async () => {
  const { front } = await start()
  for (const path of ['/_lantern/../albums', '/_lantern/%2e%2e/albums', '/_lantern\\..\\albums']) {
    expect((await get(front, path)).text).not.toContain('Blue')
  }
})

test("a framework's streamed page gets the tags with its nonce, and keeps its headers", async () => {
  const policy = "script-src 'nonce-abc'"
  const framework = {
    name: 'framework',
    configureServer: ({ middlewares }) =>
      void middlewares.use('/streamed', (_request, response) => {
        const cookies = ['set-cookie', 'a=1', 'set-cookie', 'b=2']
        response.writeHead(200, [
          ...cookies,
          'content-type',
          'text/html',
          'content-security-policy',
          policy,
        ])
        response.write('<!doctype html><body>é')
        response.end()
      }),
  }
  const { front } = await start({}, [framework])
  const { text, headers } = await get(front, '/streamed', NAVIGATION)
  expect(text).toBe(`<!doctype html><body>é${TAG.replace('>', ' nonce="abc">')}`)
  expect(headers['set-cookie']).toEqual(['a=1', 'b=2'])
})

test('it says so if the API has no Lantern', async () => {
  const api = await serveApp(new Hono())
  const front = await serveFrontEnd({ server: api.url })
  expect((await get(front, '/_lantern/api/settings')).text).toContain('Add app.use(lantern())')
})

test('a wrong option stops the dev server, and a build is left alone', async () => {
  await expect(serveFrontEnd({ server: 'localhost:3000' })).rejects.toThrow(
    'lanternToolbar(): The option "server" must be an address such as',
  )
  const { root } = (await start()).front
  const config = { root, configFile: false, logLevel: 'silent', build: { write: false } }
  const files = async (plugins) =>
    (await build({ ...config, plugins })).output.map((file) => file.code ?? file.source)
  expect(await files([lanternToolbar({ server: undefined })])).toEqual(await files([]))
})
