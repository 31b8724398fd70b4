import { gunzipSync } from 'node:zlib'
import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { cors } from 'hono/cors'
import { etag } from 'hono/etag'
import { secureHeaders } from 'hono/secure-headers'
import { describe, expect, test } from 'vitest'
import { TAG, testLantern, watchWarnings } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'

const PAGE = `<body>${'page '.repeat(1000)}</body>`
const page = (c) => c.html(PAGE)
const textOf = ({ headers, bytes }) =>
  `${headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes}`

describe.each(['before', 'after'])('mounted %s Lantern', (order) => {
  const serve = (middleware) => {
    const chain = order === 'before' ? [middleware, testLantern()] : [testLantern(), middleware]
    return serveApp(
      new Hono()
        .use(...chain)
        .get('/', page)
        .get('/data', (c) => c.json(PAGE)),
    )
  }
  const headers = { ...NAVIGATION, 'accept-encoding': 'gzip' }

  test.each([
    ['compress', compress, {}],
    ['etag', etag, { etag: expect.any(String) }],
    ['cors', cors, { 'access-control-allow-origin': '*' }],
    ['secureHeaders', secureHeaders, { 'x-frame-options': 'SAMEORIGIN' }],
  ])('%s works, and so does the toolbar', async (_, factory, expected) => {
    const site = await serve(factory())
    const reply = await site.raw('/', { headers })
    expect(reply.headers).toMatchObject(expected)
    expect(textOf(reply)).toContain(TAG)
    expect(textOf(reply).replace(TAG, '')).toBe(PAGE)
    const profile = await (
      await site.fetch(`/_lantern/api/profiles/${reply.headers['x-lantern-profile']}`)
    ).json()
    expect(profile).toMatchObject({ status: 200, pending: false })
    expect((await site.fetch('/_lantern/assets/toolbar')).status).toBe(200)
  })

  test('compress still compresses what is no page', async () => {
    const reply = await (await serve(compress())).raw('/data', { headers })
    expect(reply.headers['content-encoding']).toBe('gzip')
    expect(JSON.parse(textOf(reply))).toBe(PAGE)
  })

  test('etag still gives a 304, which has a profile of its own', async () => {
    const site = await serve(etag())
    const first = await site.raw('/', { headers })
    const second = await site.raw('/', {
      headers: { ...headers, 'if-none-match': first.headers.etag },
    })
    expect(second.status).toBe(304)
    const id = /desc="([^"]+)"/.exec(second.headers['server-timing'])?.[1]
    expect(id).not.toBe(first.headers['x-lantern-profile'])
    expect(await (await site.fetch(`/_lantern/api/profiles/${id}`)).json()).toMatchObject({
      status: 304,
    })
  })
})

test.each([
  [
    'basePath',
    () => new Hono().basePath('/shop').use(testLantern()).get('/', page),
    '/shop',
    '/shop',
  ],
  [
    'a sub-app',
    () => new Hono().route('/shop', new Hono().use(testLantern()).get('/a', page)),
    '/shop/a',
    '/shop',
  ],
  [
    'a path',
    () => new Hono().use('/admin/*', testLantern()).get('*', page),
    '/admin/a/b',
    '/admin',
  ],
  [
    'a parameter',
    () => new Hono().use('/:shop/*', testLantern()).get('*', page),
    '/%22tea/a',
    '/%22tea',
  ],
  [
    'routing by host',
    () =>
      new Hono({ getPath: ({ url }) => url.replace(/^http:\/([^?]+).*$/, '$1') })
        .use(testLantern())
        .get('*', page),
    '/a',
    '',
  ],
  ['a catch-all', () => new Hono().use(testLantern()).all('*', page), '/a/b', ''],
])('under %s the routes are where the tag points', async (_, makeApp, path, root) => {
  const site = await serveApp(makeApp())
  const reply = await site.raw(path, { headers: NAVIGATION })
  expect(reply.text).toContain(TAG.replace('/_lantern', `${root}/_lantern`))
  const { profiles } = await (await site.fetch(`${root}/_lantern/api/profiles`)).json()
  expect(profiles).toMatchObject([{ id: reply.headers['x-lantern-profile'] }])
})

test('on one exact path it says what to change, and adds no tag that cannot load', async () => {
  const warnings = watchWarnings()
  const site = await serveApp(new Hono().use('/only', testLantern()).get('*', page))
  expect((await site.raw('/only', { headers: NAVIGATION })).text).toBe(PAGE)
  expect(warnings()).toEqual([expect.stringContaining('End the path with /*')])
})
