import { Hono } from 'hono'
import { basicAuth } from 'hono/basic-auth'
import { cors } from 'hono/cors'
import { expect, test } from 'vitest'
import { lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

test('shows the request, the route, the chain and the response', async () => {
  const app = new Hono().use(cors(), testLantern())
  app.post('/albums/:id', function saveAlbum(c) {
    c.set('user', { name: 'ada', roles: new Set(['admin']) })
    return c.json({ saved: true }, 201)
  })
  app.all('*', function fallback(c) {
    return c.text('other')
  })
  const site = await serveApp(app)
  const { collectors, entries } = await site.profile('/albums/a%20b?tag=x&tag=y&q=%C5%BC', {
    method: 'POST',
    headers: { cookie: 'theme=dark', 'content-type': 'application/json' },
    body: '{"title":"Blue"}',
  })
  expect(collectors.request).toMatchObject({
    method: 'POST',
    url: `${site.url}/albums/a%20b?tag=x&tag=y&q=%C5%BC`,
    status: 201,
    route: '/albums/:id',
    params: { id: 'a b' },
    query: { tag: ['x', 'y'], q: 'ż' },
    cookies: { theme: 'dark' },
    body: { text: '{"title":"Blue"}', size: 16, truncated: false },
    response: { headers: { 'access-control-allow-origin': '*' }, body: { text: '{"saved":true}' } },
    variables: { user: { name: 'ada', roles: { $type: 'Set', values: ['admin'] } } },
  })
  expect(collectors.request.chain.map(({ name, kind, ran }) => [name, kind, ran])).toEqual([
    ['cors', 'middleware', true],
    ['lantern', 'middleware', true],
    ['saveAlbum', 'handler', true],
    ['fallback', 'handler', false],
  ])
  expect(entries[0]).toMatchObject({ name: 'request', value: 201, status: 'ok' })
})

test.each([
  ['a guard stepped in', '/admin/7', '/admin/:id'],
  ['the first handler passed', '/items/pass', '/items/*'],
  ['the first handler answered', '/items/7', '/items/:id'],
  ['a middleware answered', '/files/a', '/files/*'],
  ['nothing matched', '/nowhere', null],
])('the route is the right one where %s', async (_, path, route) => {
  const app = lanternApp()
    .use('/admin/*', basicAuth({ username: 'a', password: 'b' }))
    .use('/files/*', async (c, _next) => c.text('file'))
    .get('/admin/:id', (c) => c.text('admin'))
    .get('/items/:id', (c, next) => (c.req.param('id') === 'pass' ? next() : c.text('item')))
    .get('/items/*', (c) => c.text('rest'))
  expect((await (await serveApp(app)).profile(path)).route).toBe(route)
})

test('previews are capped, binary bodies are not shown, and files are left out', async () => {
  const app = lanternApp()
    .get('/big', (c) => c.text('é'.repeat(10_000)))
    .post('/upload', async (c) =>
      c.body(await (await c.req.parseBody()).file.arrayBuffer(), 200, {
        'content-type': 'image/png',
      }),
    )
  const site = await serveApp(app)
  const big = (await site.profile('/big')).collectors.request.response.body
  expect([big.size, big.text.length, big.truncated]).toEqual([20_000, 8192, true])
  const body = new FormData()
  body.append('title', 'Blue')
  body.append('file', new Blob(['PIXELS']), 'a.png')
  const { request } = (await site.profile('/upload', { method: 'POST', body })).collectors
  expect(request.body.text).toMatch(/Blue[\s\S]+\[file\]/)
  expect(request.body.truncated).toBe(true)
  expect(request.response.body).toMatchObject({ text: null, size: 6 })
})
