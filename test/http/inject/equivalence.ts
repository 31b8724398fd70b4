import { setImmediate as nextTurn } from 'node:timers/promises'
import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { expect, test } from 'vitest'
import { lanternApp, TAG } from '../../support/app.ts'
import { NAVIGATION, serveApp } from '../../support/serve.ts'

const piece = fc.oneof(
  fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes)),
  fc
    .constantFrom('<body>', '</body>', '</html>', 'żółć', '<!--', '\n', '$&')
    .map((text) => Buffer.from(text)),
)

const exchange = fc.record({
  method: fc.constantFrom('GET', 'GET', 'POST', 'HEAD'),
  navigation: fc.constantFrom(true, true, false),
  path: fc.constantFrom('/', '/cors'),
  status: fc.constantFrom(200, 200, 201, 204, 206, 301, 304, 404, 418, 500),
  headers: fc.record(
    {
      'content-type': fc.constantFrom(
        'text/html',
        'text/html',
        'text/html',
        'TEXT/HTML; charset=latin2',
        'application/json',
        'image/png',
      ),
      etag: fc.constantFrom('"a"', 'W/"b"'),
      location: fc.constant('/elsewhere'),
      'content-disposition': fc.constantFrom('inline', 'attachment'),
      'content-security-policy': fc.constantFrom("default-src 'self'", "default-src 'none'"),
      'x-own': fc.stringMatching(/^[!-~]{1,12}$/),
    },
    { requiredKeys: [] },
  ),
  cookies: fc.subarray(['a=1', 'b=2; Expires=Thu, 01 Jan 1970 00:00:00 GMT']),
  pieces: fc.array(piece, { maxLength: 6 }),
  form: fc.constantFrom('bytes', 'string', 'blob', 'buffer', 'ready stream', 'slow stream'),
  gzip: fc.boolean(),
  explicitLength: fc.boolean(),
  headerForm: fc.constantFrom(
    'Headers',
    'Headers',
    'Headers',
    'object',
    'object',
    'object',
    'none',
  ),
})

function respond({ status, pieces, form, gzip, explicitLength, cookies, ...given }) {
  const headers = new Headers(given.headers)
  for (const cookie of cookies) headers.append('set-cookie', cookie)
  if (status === 204 || status === 304) return new Response(null, { status, headers })
  let whole = Buffer.concat(pieces)
  if (form === 'string') whole = Buffer.from(whole.toString())
  let chunks = pieces
  if (gzip && form !== 'string') {
    whole = gzipSync(whole)
    chunks = [whole.subarray(0, 1), whole.subarray(1, 12), whole.subarray(12)]
    headers.set('content-encoding', 'gzip')
  }
  if (explicitLength) headers.set('content-length', `${whole.length}`)
  const stream = (wait) =>
    new ReadableStream({
      async start(controller) {
        for (const chunk of chunks) {
          if (wait) await nextTurn()
          controller.enqueue(chunk)
        }
        controller.close()
      },
    })
  const bodies = {
    bytes: () => whole,
    string: () => whole.toString(),
    blob: () => new Blob([whole]),
    buffer: () => new Uint8Array(whole).buffer,
    'ready stream': () => stream(false),
    'slow stream': () => stream(true),
  }
  const init = { Headers: headers, object: Object.fromEntries(headers) }[given.headerForm]
  return new Response(bodies[form](), { status, headers: init })
}

function decoded({ status, headers, bytes }) {
  const {
    date,
    'content-length': length,
    'transfer-encoding': _,
    'content-encoding': coding,
    ...rest
  } = headers
  const body = coding === 'gzip' && bytes.length > 0 ? gunzipSync(bytes) : bytes
  return { status, headers: rest, body: body.toString('latin1') }
}

/** Each node-server replaces the global `Response`, so each needs a test file of its own. */
export function testEquivalence(start, isSendable = (_) => true) {
  test('a reply with Lantern equals the reply without it', async () => {
    let current
    const serve = (app) =>
      serveApp(
        app.use('/cors', cors()).all('*', () => respond(current)),
        { start },
      )
    const [bare, profiled] = [await serve(new Hono()), await serve(lanternApp())]
    let tagged = 0
    await fc.assert(
      fc.asyncProperty(exchange.filter(isSendable), async (generated) => {
        current = generated
        const init = { method: generated.method, headers: generated.navigation ? NAVIGATION : {} }
        const expected = decoded(await bare.raw(generated.path, init))
        const actual = decoded(await profiled.raw(generated.path, init))
        const { 'x-lantern-profile': id, 'server-timing': timing, ...headers } = actual.headers
        expect(timing).toContain(id)
        if (actual.body.includes(TAG)) {
          tagged++
          expect(generated.navigation).toBe(true)
        }
        expect({ ...actual, headers, body: actual.body.replace(TAG, '') }).toEqual(expected)
      }),
      { seed: 6, numRuns: 500 },
    )
    expect(tagged).toBeGreaterThan(20)
  })

  test('a string that a middleware turned into a stream keeps its Content-Length', async () => {
    const site = await serveApp(
      lanternApp()
        .use(cors())
        .get('/', (c) => c.json({ a: 1 })),
      { start },
    )
    expect((await site.raw('/')).headers['content-length']).toBe('7')
  })
}
