import { once } from 'node:events'
import { setCookie } from 'hono/cookie'
import { html } from 'hono/html'
import { defineCollector } from 'hono-lantern'
import { expect, onTestFinished, test, vi } from 'vitest'
import WebSocket from 'ws'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const CANARY = "CANARY o'wl&<7>+é"
const PLAIN = 'CANARY-0123456789'
const form = (fields) => {
  const data = new FormData()
  for (const [name, value] of Object.entries(fields)) data.append(name, value)
  return data
}
const post = (body, type?) => ({
  method: 'POST',
  body,
  headers: type ? { 'content-type': type } : {},
})

test.each([
  ['a form', '/in', post(new URLSearchParams({ password: CANARY })), CANARY],
  ['JSON', '/in', post(JSON.stringify({ user: { password: CANARY } }), 'application/json'), CANARY],
  ['a multipart form', '/in', post(form({ password: CANARY })), CANARY],
  [
    'a form, after a large file',
    '/in',
    post(form({ file: new Blob([Buffer.alloc(300_000)]), password: CANARY })),
    CANARY,
  ],
  [
    'JSON, past the preview',
    '/in',
    post(JSON.stringify({ pad: 'x'.repeat(100_000), token: CANARY }), 'application/json'),
    CANARY,
  ],
  ['a bearer token', '/in', { headers: { authorization: `Bearer ${PLAIN}` } }, PLAIN],
  [
    'basic credentials',
    '/in',
    { headers: { authorization: `Basic ${btoa(`ada:${PLAIN}`)}` } },
    PLAIN,
  ],
  ['a session cookie', '/in', { headers: { cookie: `theme=dark; session=${PLAIN}` } }, PLAIN],
  ['a new session cookie', '/in?login', {}, PLAIN],
  ['a query', `/in?token=${encodeURIComponent(CANARY)}`, {}, CANARY],
  ['a URL in a query', `/in?next=${encodeURIComponent(`/x?token=${PLAIN}`)}`, {}, PLAIN],
  ['a referrer', '/in', { headers: { referer: `http://localhost/?token=${PLAIN}` } }, PLAIN],
  [
    'a URL in a referrer',
    '/in',
    { headers: { referer: `http://localhost/in?next=%2Fa%3Ftoken%3D${PLAIN}` } },
    PLAIN,
  ],
  ['an OAuth callback', `/in?code=${PLAIN}&state=1`, {}, PLAIN],
  [
    'JSON inside JSON',
    '/in',
    post(JSON.stringify({ payload: JSON.stringify({ password: PLAIN }) }), 'application/json'),
    PLAIN,
  ],
  [
    'GraphQL',
    '/in',
    post(JSON.stringify({ query: `mutation { login(password: "${PLAIN}") }` }), 'application/json'),
    PLAIN,
  ],
  ['XML', '/in', post(`<login><password>${PLAIN}</password></login>`, 'text/xml'), PLAIN],
  ['a path parameter', `/reset/${PLAIN}`, {}, PLAIN],
])('a secret in %s is in no profile and no socket frame', async (_, path, init, secret) => {
  vi.stubEnv('DATABASE_URL', `postgres://shop:${PLAIN}-env@db/shop`)
  vi.stubEnv('OTHER_DATABASE_URL', `${PLAIN}-opaque`)
  onTestFinished(() => vi.unstubAllEnvs())
  const echo = defineCollector({
    name: 'echo',
    collect: () => ({ params: [secret], line: `tried ${secret} twice` }),
    entry: () => ({ label: 'Echo', value: secret }),
  })
  const thrower = defineCollector({
    name: 'thrower',
    collect: () => Promise.reject(new Error(secret)),
  })
  const app = lanternApp({ collectors: { echo, thrower } })
  app.on(['GET', 'POST'], ['/in', '/reset/:token'], async (c) => {
    await (c.req.header('content-type') === 'application/json' ? c.req.json() : c.req.parseBody())
    if (c.req.query('login') !== undefined) setCookie(c, 'session', secret)
    c.set('input', secret)
    console.log('got', secret)
    return c.html(html`<p>${secret}</p>${' '.repeat(8150)}${secret}${secret}${secret}`)
  })
  const site = await serveApp(app)
  await site.fetch('/_lantern/api/settings')
  const socket = new WebSocket(`${site.url}/_lantern/ws`)
  const frames = []
  socket.on('message', (frame) => frames.push(`${frame}`))
  await once(socket, 'open')

  const profile = await site.profile(path, init)
  await expect.poll(() => frames.some((frame) => frame.includes('"pending":false'))).toBe(true)
  const list = await (await site.fetch('/_lantern/api/profiles')).text()
  expect(profile.collectors.echo).toEqual({ params: ['[masked]'], line: 'tried [masked] twice' })
  expect(JSON.stringify([profile, frames, list])).not.toContain('CANARY')
})

test('a secret between escaped quotes is masked, and the quotes stay', async () => {
  const page = (key) => `<p x-data="{ apiKey: &#39;${key}&#39;, open: 1 }">Hi</p>`
  const site = await serveApp(lanternApp().get('/', (c) => c.html(page('abc'))))
  expect((await site.profile('/')).collectors.request.response.body.text).toBe(page('[masked]'))
})

test('short secrets are masked where they stand, and redact adds names', async () => {
  const app = lanternApp({ redact: ['iban', /^x-acme/] })
  app.post('/', (c) =>
    c.html('<input type=hidden name="_csrf" value="abc"><input name=q value=tea>'),
  )
  const { collectors } = await (await serveApp(app)).profile('/?api_key=1', {
    method: 'POST',
    headers: {
      'x-acme-id': '1',
      cookie: 'sid=2; theme=dark',
      'content-type': 'application/x-www-form-urlencoded',
    },
    body: "name=ada&password=a b'c&iban=PL1",
  })
  expect(collectors.request).toMatchObject({
    query: { api_key: '[masked]' },
    headers: { 'x-acme-id': '[masked]' },
    cookies: { sid: '[masked]', theme: 'dark' },
    body: { text: 'name=ada&password=[masked]&iban=[masked]' },
    response: {
      body: { text: '<input type=hidden name="_csrf" value="[masked]"><input name=q value=tea>' },
    },
  })
})

test("a token in a page's path is masked in the referrer of that page's requests", async () => {
  const site = await serveApp(lanternApp().get('/reset/:token', (c) => c.text('form')))
  await site.profile(`/reset/${PLAIN}`)
  const { collectors } = await site.profile('/logo.png', {
    headers: { referer: `${site.url}/reset/${PLAIN}` },
  })
  expect(collectors.request.headers.referer).toBe(`${site.url}/reset/[masked]`)
})
