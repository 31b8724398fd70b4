import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import zlib from 'node:zlib'
import { serveStatic } from '@hono/node-server/serve-static'
import { Hono } from 'hono'
import { setCookie } from 'hono/cookie'
import { describe, expect, onTestFinished, test } from 'vitest'
import { lanternApp, TAG, watchWarnings } from '../../support/app.ts'
import { NAVIGATION, serveApp } from '../../support/serve.ts'

const HTML = { 'content-type': 'text/html' }

async function load(
  body,
  { status = 200, headers = HTML, request = NAVIGATION, options = {} } = {},
) {
  const app = lanternApp(options).get('/', () => new Response(body, { status, headers }))
  return (await serveApp(app)).raw('/', { headers: request })
}

test.each([
  ['<body>hi</body>', `<body>hi${TAG}</body>`],
  ['<body>$& hi</BODY >\n</html>\n', `<body>$& hi${TAG}</BODY >\n</html>\n`],
  ['<!doctype html><p>hi', `<!doctype html><p>hi${TAG}`],
  [
    '<body><script>s="</body>"</script></BODY><!-- </body> -->',
    `<body><script>s="</body>"</script></BODY><!-- </body> -->${TAG}`,
  ],
  ['', ''],
])('%j gets one tag', async (page, expected) => {
  expect((await load(page)).text).toBe(expected)
  expect((await load(Buffer.from(page))).text).toBe(expected)
})

test('an explicit Content-Length is corrected in bytes', async () => {
  const page = '<body>żółć</body>'
  const reply = await load(page, {
    headers: { ...HTML, 'Content-Length': `${Buffer.byteLength(page)}` },
  })
  expect(reply.text).toBe(`<body>żółć${TAG}</body>`)
  expect(Number(reply.headers['content-length'])).toBe(reply.bytes.length)
})

test('a page in a legacy encoding keeps its bytes', async () => {
  const page = Buffer.from('<body>\xbf\xf3\xb3\xe6</body>', 'latin1')
  const { bytes } = await load(page, {
    headers: { 'content-type': 'text/html; charset=iso-8859-2' },
  })
  expect(bytes.toString('latin1')).toBe(`<body>\xbf\xf3\xb3\xe6${TAG}</body>`)
})

test.each([
  ['its header', '<p>hi', 'text/html; charset=UTF-16LE'],
  ['its byte-order mark', '\ufeff<p>hi', 'text/html'],
])('a page that is UTF-16 by %s gets no tag, and a log line', async (_, text, type) => {
  const warnings = watchWarnings()
  const page = Buffer.from(text, 'utf16le')
  expect((await load(page, { headers: { 'content-type': type } })).bytes).toEqual(page)
  expect(warnings()).toEqual([expect.stringContaining('UTF-16')])
})

test.each([
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['deflate', zlib.deflateRawSync],
  ['br', zlib.brotliCompressSync],
])('a page compressed with %s is decoded', async (coding, compress) => {
  const page = `<p>${'żółć '.repeat(50_000)}`
  const reply = await load(compress(page), { headers: { ...HTML, 'content-encoding': coding } })
  expect(reply.headers['content-encoding']).toBeUndefined()
  expect(reply.text).toBe(page + TAG)
})

test('a damaged compressed page ends the response, and not the process', async () => {
  await expect(
    load('not gzip', { headers: { ...HTML, 'content-encoding': 'gzip' } }),
  ).rejects.toThrow()
})

test.each([
  ['JSON', { headers: { 'content-type': 'application/json' } }],
  ['a download', { headers: { ...HTML, 'content-disposition': 'attachment; filename=a.html' } }],
  ['a partial reply', { status: 206, headers: { ...HTML, 'content-range': 'bytes 0-14/99' } }],
  ['a redirect', { status: 302, headers: { ...HTML, location: '/x' } }],
  ['an unknown coding', { headers: { ...HTML, 'content-encoding': 'lzma' } }],
  ['a page with a digest', { headers: { ...HTML, 'content-digest': 'sha-256=:x:' } }],
  [
    'a fetch',
    { request: { accept: 'text/html', 'sec-fetch-dest': 'empty', 'sec-fetch-mode': 'cors' } },
  ],
  ['a frame', { request: { accept: 'text/html', 'sec-fetch-dest': 'iframe' } }],
  ['an htmx fragment', { request: { accept: 'text/html', 'hx-request': 'true' } }],
  ['a Turbo frame', { request: { accept: 'text/html', 'turbo-frame': 'cart' } }],
  ['curl', { request: { accept: '*/*' } }],
  ['a page with toolbar: false', { options: { toolbar: false } }],
])('%s is profiled and not changed', async (_, setup) => {
  const reply = await load('<body>hi</body>', setup)
  expect(reply.text).toBe('<body>hi</body>')
  expect(reply.headers).toMatchObject({ ...setup.headers, 'content-length': '15' })
  expect(reply.headers['x-lantern-profile']).toMatch(/^[\da-f-]{36}$/)
})

test('cookies, validators and Server-Timing survive', async () => {
  const app = lanternApp().get('/', (c) => {
    setCookie(c, 'a', '1', { expires: new Date(0) })
    setCookie(c, 'b', '2')
    return c.html('<p>hi', 200, { etag: '"v1"', 'server-timing': 'cache;dur=1' })
  })
  const { headers } = await (await serveApp(app)).raw('/', { headers: NAVIGATION })
  expect(headers['set-cookie']).toEqual([
    'a=1; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT',
    'b=2; Path=/',
  ])
  expect(headers.etag).toBe('"v1"')
  expect(headers['server-timing']).toMatch(/^cache;dur=1, lantern;desc="[\da-f-]{36}";dur=[\d.]+$/)
})

test('an immutable response from fetch passes through', async () => {
  const upstream = await serveApp(
    new Hono().get('/', (c) => c.html('<p>far', 201, { 'x-far': 'yes' })),
  )
  const site = await serveApp(lanternApp().get('/', () => fetch(upstream.url)))
  const reply = await site.raw('/', { headers: NAVIGATION })
  expect(reply).toMatchObject({ status: 201, text: `<p>far${TAG}`, headers: { 'x-far': 'yes' } })
})

test('a response object that the app reuses is never marked', async () => {
  const app = lanternApp()
  const site = await serveApp(app.get('/', () => shared))
  const shared = new Response('<p>hi', { headers: HTML })
  for (const _ of [1, 2])
    expect((await site.raw('/', { headers: NAVIGATION })).text).toBe(`<p>hi${TAG}`)
  const stranger = await site.raw('/', { headers: { ...NAVIGATION, host: 'shop.example' } })
  expect(stranger.text).toBe('<p>hi')
  expect(stranger.headers['server-timing']).toBeUndefined()
})

describe("the app's own kinds of page", () => {
  test('error and not-found pages get the toolbar', async () => {
    const app = lanternApp()
      .get('/boom', () => Promise.reject(new Error('boom')))
      .onError((_, c) => c.html('<p>sorry', 500))
      .notFound((c) => c.html('<p>lost', 404))
    const site = await serveApp(app)
    expect(await site.raw('/boom', { headers: NAVIGATION })).toMatchObject({
      status: 500,
      text: `<p>sorry${TAG}`,
    })
    expect(await site.raw('/x', { headers: NAVIGATION })).toMatchObject({
      status: 404,
      text: `<p>lost${TAG}`,
    })
  })

  test('serveStatic: a page, a range and a HEAD', async () => {
    const root = mkdtempSync(join(tmpdir(), 'lantern-static-'))
    onTestFinished(() => rmSync(root, { recursive: true }))
    writeFileSync(join(root, 'index.html'), '<body>static</body>')
    const site = await serveApp(lanternApp().use(serveStatic({ root })))
    expect((await site.raw('/', { headers: NAVIGATION })).text).toBe(`<body>static</body>${TAG}`)
    expect(await site.raw('/', { headers: { ...NAVIGATION, range: 'bytes=6-11' } })).toMatchObject({
      status: 206,
      text: 'static',
    })
    const head = await site.raw('/', { method: 'HEAD', headers: NAVIGATION })
    expect(head).toMatchObject({ text: '', headers: { 'content-length': '19' } })
  })
})
