import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { lantern } from 'hono-lantern'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { lanternApp, testLantern, watchWarnings } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'

const UPGRADE = {
  connection: 'upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==',
}
const proxied = (client, host = 'shop.test') => ({
  'x-forwarded-for': client,
  'x-forwarded-host': host,
})

const withPages = (app) =>
  app
    .get('/', (c) => c.html('<p>hi'))
    .get('/boom', (c) => c.html('<p>sorry', 500))
    .notFound((c) => c.html('<p>lost', 404))

const withoutDate = ({ status, headers: { date, ...headers }, text }) => ({ status, headers, text })

test.each([
  ['another host', {}, { host: 'shop.example' }, 'allow.hosts'],
  ['a host that only starts as local', {}, { host: 'localhost.shop.example' }, 'allow.hosts'],
  ['a host that only ends as local', {}, { host: 'notlocalhost' }, 'allow.hosts'],
  ['a host that starts as loopback', {}, { host: '127.0.0.1.shop.example' }, 'allow.hosts'],
  [
    'a host that only ends as listed',
    { hosts: ['.shop.test'] },
    { host: 'myshop.test' },
    'allow.hosts',
  ],
  ['the domain of a wildcard', { hosts: ['*.shop.test'] }, { host: 'shop.test' }, 'allow.hosts'],
  [
    'a subdomain of a plain name',
    { hosts: ['shop.test'] },
    { host: 'eu.shop.test' },
    'allow.hosts',
  ],
  ['another port', { hosts: ['.shop.test:8080'] }, { host: 'eu.shop.test' }, 'allow.hosts'],
  ['a forwarded request', {}, { 'x-forwarded-for': '127.0.0.1' }, 'allow.hosts'],
  ['a forwarded host', { hosts: ['shop.test'] }, proxied('127.0.0.1', 'other.test'), 'allow.hosts'],
  ['a forwarded stranger', { hosts: ['shop.test'] }, proxied('203.0.113.9'), 'allow.addresses'],
  [
    'a stranger who claims loopback',
    { hosts: ['shop.test'] },
    proxied('127.0.0.1, 203.0.113.9'),
    'allow.addresses',
  ],
  [
    'a stranger in a second header',
    { hosts: ['shop.test'] },
    { ...proxied('127.0.0.1'), 'x-real-ip': '203.0.113.9' },
    'allow.addresses',
  ],
  [
    'a standard Forwarded stranger',
    { hosts: ['shop.test'] },
    { forwarded: 'for=127.0.0.1, for="[2001:db8::1]:1";host=shop.test' },
    'allow.addresses',
  ],
  [
    'a proxy that names no client',
    { hosts: ['shop.test'] },
    { host: 'shop.test', 'x-forwarded-proto': 'https' },
    'X-Forwarded-For',
  ],
  ['when: false', { when: (c) => !c.req.header('x-no') }, { 'x-no': '1' }, 'allow.when'],
  ['when: truthy', { when: (c) => c.req.header('x-no') ?? true }, { 'x-no': '1' }, 'allow.when'],
  [
    'when: async false',
    { when: async (c) => !c.req.header('x-no') },
    { 'x-no': '1' },
    'allow.when',
  ],
  [
    'when: throwing',
    { when: (c) => !JSON.parse(c.req.header('x-no') ?? 'false') },
    { 'x-no': '{' },
    'allow.when',
  ],
])('%s is served as if Lantern were absent', async (_, allow, headers, option) => {
  const warnings = watchWarnings()
  const [bare, site] = [
    await serveApp(withPages(new Hono())),
    await serveApp(withPages(lanternApp({ allow }))),
  ]
  const { id } = await site.profile('/')
  const json = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }
  const requests = [
    ...[
      '/',
      '/boom',
      '/missing',
      '/_lantern',
      '/_lantern/assets/toolbar',
      '/_lantern/api/settings',
      '/_lantern/api/profiles',
      `/_lantern/api/profiles/${id}`,
    ].map((path) => [path, {}]),
    [`/_lantern/api/profiles/${id}/actions/db/explain`, json],
    ['/_lantern/api/clear', json],
    ['/_lantern/ws', { headers: UPGRADE }],
  ]
  for (const [path, init] of requests) {
    const request = { ...init, headers: { ...NAVIGATION, ...init.headers, ...headers } }
    expect(withoutDate(await site.raw(path, request))).toEqual(
      withoutDate(await bare.raw(path, request)),
    )
  }
  expect(warnings()).toEqual([expect.stringContaining(option)])
  expect((await (await site.fetch('/_lantern/api/profiles')).json()).total).toBe(1)
})

test.each([
  [{}, { host: 'localhost:3000' }],
  [{}, { host: 'shop.localhost' }],
  [{}, { host: '[::1]:3000' }],
  [{}, { host: '127.8.8.8' }],
  [{ hosts: ['Shop.test'] }, { host: 'shop.test:8080' }],
  [{ hosts: ['*.shop.test'] }, { host: 'eu.shop.test' }],
  [{ hosts: ['.shop.test'] }, { host: 'a.eu.shop.test:8080' }],
  [{ hosts: ['.shop.test'] }, { host: 'shop.test' }],
  [{ hosts: ['.shop.test'] }, proxied('127.0.0.1', 'eu.shop.test')],
  [{ hosts: ['SHOP.test.'] }, { host: 'shop.test' }],
  [{ hosts: ['.shop.test:8080'] }, { host: 'eu.shop.test.:8080' }],
  [{ hosts: ['shop.test:443'] }, proxied('127.0.0.1')],
  [{ hosts: ['shop.test'] }, proxied('203.0.113.9, 127.0.0.1')],
  [{ hosts: ['shop.test'], addresses: ['198.51.100.0/24'] }, proxied('198.51.100.7:4711')],
  [
    { hosts: ['shop.test'], addresses: ['2001:db8::/32'] },
    { forwarded: 'for="[2001:db8::1]";host=shop.test' },
  ],
  [{ when: async () => true }, {}],
])('allow %j admits %j', async (allow, headers) => {
  const site = await serveApp(withPages(lanternApp({ allow })))
  expect((await site.raw('/', { headers })).headers).toHaveProperty('x-lantern-profile')
})

test.each([
  ['203.0.113.9', [], false],
  ['::ffff:203.0.113.9', [], false],
  ['::ffff:203.0.113.9', ['203.0.113.0/24'], true],
  ['203.0.113.9', ['203.0.113.8'], false],
  ['::ffff:127.0.0.2', [], true],
  [undefined, [], false],
])('the peer %s with addresses %j: %s', async (peer, addresses, admitted) => {
  const site = await serveApp(withPages(lanternApp({ allow: { addresses } })))
  site.server.prependListener('connection', (socket) =>
    Object.defineProperty(socket, 'remoteAddress', { value: peer }),
  )
  expect('x-lantern-profile' in (await site.raw('/')).headers).toBe(admitted)
})

test('a request with no known peer needs an explicit enabled: true', async () => {
  const profiled = async (options) =>
    (await withPages(lanternApp(options)).request('/')).headers.has('x-lantern-profile')
  expect([await profiled({}), await profiled({ enabled: true })]).toEqual([false, true])
})

describe("another site's page", () => {
  test.each([
    { origin: 'http://elsewhere.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
  ])('with %j gets neither the API nor the socket, even behind cors()', async (headers) => {
    const site = await serveApp(withPages(new Hono().use(cors(), testLantern())))
    await site.fetch('/')
    expect((await site.raw('/_lantern/api/profiles', { headers })).text).toBe('<p>lost')
    expect((await site.raw('/_lantern/ws', { headers: { ...UPGRADE, ...headers } })).text).toBe(
      '<p>lost',
    )
  })

  test('cannot post a form to an action', async () => {
    const site = await serveApp(lanternApp())
    expect((await site.fetch('/_lantern/api/clear', { method: 'POST', body: '{}' })).status).toBe(
      415,
    )
  })
})

test.each(['production', 'test', 'staging'])(
  'with NODE_ENV=%s nothing is hooked or served',
  async (environment) => {
    vi.stubEnv('NODE_ENV', environment)
    onTestFinished(() => vi.unstubAllEnvs())
    const before = { ...console, fetch }
    const app = withPages(new Hono().use(lantern()))
    const site = await serveApp(app)
    const reply = await site.raw('/', { headers: NAVIGATION })
    expect([reply.text, reply.headers['server-timing']]).toEqual(['<p>hi', undefined])
    expect((await site.raw('/_lantern/api/profiles')).text).toBe('<p>lost')
    expect({ ...console, fetch }).toEqual(before)
    expect(Object.hasOwn(site.server, 'emit')).toBe(false)
  },
)
