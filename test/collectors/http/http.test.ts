import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { Agent, createServer, get, request } from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import axios from 'axios'
import fc from 'fast-check'
import { Hono } from 'hono'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { httpCollector } from '../../../collectors/http/index.ts'
import { headersFrom } from '../../../collectors/http/messages.ts'
import { gate, lanternApp, testLantern } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'

const SOURCE = readFileSync(import.meta.filename, 'utf8').split('\n')
const earlyFetch = fetch
const entryOf = (profile) => profile.entries.find(({ name }) => name === 'http')

const upstream = createServer((incoming, outgoing) => {
  const [, route, detail] = incoming.url.split(/[/?]/)
  if (route === 'reset') incoming.socket.destroy()
  else if (route === 'cut') outgoing.write('part', () => incoming.socket.end())
  else if (route === 'endless') outgoing.write('part')
  else if (route === 'status') outgoing.writeHead(Number(detail)).end()
  else if (route === 'hop') outgoing.writeHead(302, { location: `/echo/${detail}` }).end('moved')
  else if (route === 'slow-hop') outgoing.writeHead(302, { location: '/echo' }).write('moved')
  else if (route !== 'hang') {
    const headers = { 'set-cookie': 'sid=canary', 'x-who': incoming.headers['x-who'] ?? '' }
    outgoing.writeHead(200, headers).end(incoming.url)
  }
})
upstream.on('upgrade', (_, socket) =>
  socket.end('HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n'),
)

let base
beforeAll(async () => {
  await once(upstream.listen(0, '127.0.0.1'), 'listening')
  base = `http://127.0.0.1:${upstream.address().port}`
})
afterAll(() => upstream.close().closeAllConnections())

const callingApp = (options = {}) =>
  lanternApp({ collectors: { http: httpCollector() }, ...options })

async function profileOf(work) {
  const app = callingApp().get('/', async (c) => c.text(`${await work()}`))
  const profile = await (await serveApp(app)).profile('/')
  expect([profile.status, profile.errors]).toEqual([200, []])
  return profile
}
const callsOf = async (work) => (await profileOf(work)).collectors.http.calls

const bodyOf = (outgoing) =>
  new Promise((resolve, reject) => {
    outgoing
      .on('response', (response) => response.toArray().then(resolve, reject))
      .on('error', reject)
  })

const CLIENTS = {
  fetch: async (url, options?) => (await fetch(url, options)).text(),
  http: (url, options = {}) => bodyOf(request(url, options).end()),
}

describe.each(['fetch', 'http'])('%s', (client) => {
  const call = CLIENTS[client]

  test('a call has its status, times, masked headers and URL, call site and span', async () => {
    const headers = { authorization: 'Bearer canary', cookie: 'sid=canary', 'x-who': 'ann' }
    const profile = await profileOf(() =>
      call(`${base}/echo?token=canary&a=1`, { method: 'POST', headers }),
    )
    const { calls, ...totals } = profile.collectors.http
    expect(calls).toMatchObject([
      {
        client,
        method: 'POST',
        url: `${base}/echo?token=[masked]&a=1`,
        status: 200,
        error: null,
        pending: false,
        requestHeaders: { authorization: '[masked]', 'x-who': 'ann' },
        responseHeaders: { 'set-cookie': 'sid=[masked]', 'x-who': 'ann' },
      },
    ])
    const [{ site, headersMs, durationMs }] = calls
    expect(SOURCE[site.line - 1]).toMatch(new RegExp(`^  ${client}: `))
    expect(headersMs > 0 && durationMs >= headersMs).toBe(true)
    expect(totals).toEqual({ count: 1, failed: 0, refused: 0, omitted: 0, durationMs })
    const spans = profile.collectors.time.spans.filter((span) => span.category === 'http')
    expect(spans.map((span) => span.name)).toEqual([`POST ${base.slice(7)}/echo`])
    expect(JSON.stringify(profile)).not.toContain('canary')
  })

  test('failures are recorded once, and still reach the app', async () => {
    const closed = createServer()
    await once(closed.listen(0, '127.0.0.1'), 'listening')
    const refusing = `http://127.0.0.1:${closed.address().port}/`
    await once(closed.close(), 'close')
    const profile = await profileOf(async () => {
      await expect(call(refusing)).rejects.toThrow()
      await expect(call(`${base}/reset`)).rejects.toThrow()
      await expect(call(`${base}/cut`)).rejects.toThrow()
      await expect(call(`${base}/hang`, { signal: AbortSignal.timeout(20) })).rejects.toThrow()
      await expect(call(`${base}/hang`, { signal: AbortSignal.abort() })).rejects.toThrow()
      await call(`${base}/status/503`)
      await call(`${base}/status/404`)
    })
    const { calls, ...totals } = profile.collectors.http
    expect(calls.map(({ status, error }) => [status, error])).toEqual([
      [null, expect.stringContaining('ECONNREFUSED')],
      [null, expect.stringMatching(/closed|hang up/)],
      [200, expect.stringContaining('closed')],
      [null, expect.stringContaining('aborted')],
      [null, expect.stringContaining('aborted')],
      [503, null],
      [404, null],
    ])
    expect(totals).toMatchObject({ count: 7, failed: 6, refused: 1 })
    expect(entryOf(profile).status).toBe('error')
  })

  test('with one connection for 20 requests, each profile holds its own calls', async () => {
    await earlyFetch(base)
    // Node does not export undici's Agent, but its default dispatcher is one.
    const [newer, older] = [2, 1].map(
      (it) => globalThis[Symbol.for(`undici.globalDispatcher.${it}`)],
    )
    const pool = {
      agent: new Agent({ keepAlive: true, maxSockets: 1 }),
      dispatcher: new (newer ?? older).constructor({ connections: 1 }),
    }
    onTestFinished(() => Promise.all([pool.agent.destroy(), pool.dispatcher.destroy()]))
    const everyone = gate()
    let arrived = 0
    const app = callingApp({ match: (c) => !c.req.query('unprofiled') }).get('/:id', async (c) => {
      if (++arrived === 20) everyone.open()
      await everyone.opened
      const options = { ...pool, headers: { 'x-who': c.req.param('id') } }
      await call(`${base}/echo/same`, options)
      await call(`${base}/hop/${c.req.param('id')}`, options)
      return c.text('ok')
    })
    const site = await serveApp(app)
    const paths = Array.from({ length: 20 }, (_, id) => `/${id}${id % 5 ? '' : '?unprofiled=1'}`)
    const responses = await Promise.all(paths.map((path) => site.fetch(path)))
    for (const [id, response] of responses.entries()) {
      if (id % 5 === 0) continue
      const { calls } = (await site.profileOf(response)).collectors.http
      const expected = ['/echo/same', `/hop/${id}`, ...(client === 'fetch' ? [`/echo/${id}`] : [])]
      expect(
        calls.map((it) => [it.url, it.requestHeaders['x-who'], it.site.file, it.error]),
      ).toEqual(expected.map((path) => [base + path, `${id}`, import.meta.filename, null]))
    }
  })

  test('a call that ends after the response updates the profile', async () => {
    const arrival = once(upstream, 'request')
    const app = callingApp().get('/', (c) => c.text(`${void call(`${base}/hang`)}`))
    const site = await serveApp(app)
    const response = await site.fetch('/')
    const calls = async () => (await site.profileOf(response)).collectors.http.calls
    expect(await calls()).toMatchObject([{ pending: true, status: null }])
    ;(await arrival)[1].end()
    await expect.poll(calls).toMatchObject([{ pending: false, status: 200 }])
  })
})

test('fetch: a reference from before Lantern, a Request, and a cancelled body', async () => {
  const calls = await callsOf(async () => {
    await (await earlyFetch(`${base}/early`)).text()
    await (await fetch(new Request(`${base}/object#part`, { method: 'PUT', body: 'x' }))).text()
    await (await fetch(`${base}/endless`)).body.cancel()
    await fetch('data:,not-a-call')
  })
  expect(calls.map((it) => [it.method, it.url, it.status, it.error, it.site.file])).toEqual([
    ['GET', `${base}/early`, 200, null, import.meta.filename],
    ['PUT', `${base}/object`, 200, null, import.meta.filename],
    ['GET', `${base}/endless`, 200, null, import.meta.filename],
  ])
})

test.each([
  ['axios', (url) => axios.get(url, { proxy: false })],
  ['fetch', CLIENTS.fetch],
])('%s: a redirect whose body is dropped is no failure', async (_, call) => {
  const { calls, failed } = (await profileOf(() => call(`${base}/slow-hop`))).collectors.http
  expect(calls.map(({ status, error, aborted }) => [status, error, aborted])).toEqual([
    [302, null, undefined],
    [200, null, undefined],
  ])
  expect(failed).toBe(0)
})

test('fetch: a body that is aborted has failed, and one that is cancelled has not', async () => {
  const calls = await callsOf(async () => {
    const controller = new AbortController()
    const reading = (await fetch(`${base}/endless`, { signal: controller.signal })).text()
    controller.abort()
    await expect(reading).rejects.toThrow()
    await (await fetch(`${base}/endless`)).body.cancel()
  })
  expect(calls).toMatchObject([
    { status: 200, aborted: true, error: expect.stringContaining('aborted') },
    { status: 200, aborted: true, error: null },
  ])
})

test("fetch: a failure's stack is the same as without Lantern", async () => {
  async function failure() {
    try {
      await fetch(`${base}/reset`)
    } catch (error) {
      return error.stack.split('\n').filter((line) => line.includes('failure')).length
    }
  }
  const bare = await failure()
  await profileOf(async () => expect(await failure()).toBe(bare))
})

test('fetch: a mock is recorded by what it answers, and all hooks are undone', async () => {
  const mock = vi.fn(async () => new Response('', { status: 418 }))
  vi.stubGlobal('fetch', mock)
  onTestFinished(() => void vi.unstubAllGlobals())
  const { addRequest } = Agent.prototype
  const toolbar = testLantern({
    collectors: { http: httpCollector({ callSites: false }) },
    enabled: true,
  })
  const app = new Hono().use(toolbar).get('/', async (c) => c.json((await fetch(base)).status))
  const id = (await app.request('/')).headers.get('x-lantern-profile')
  const { calls } = (await (await app.request(`/_lantern/api/profiles/${id}`)).json()).collectors
    .http
  expect(calls.map((it) => [it.status, it.pending, it.site])).toEqual([[418, false, undefined]])
  await toolbar.close()
  expect([fetch, Agent.prototype.addRequest]).toEqual([mock, addRequest])
})

test('node:http: no listener, no agent, late or listed headers, and an upgrade', async () => {
  const calls = await callsOf(async () => {
    await once(get(`${base}/ignored`), 'close')
    await bodyOf(
      get(`${base}/direct`, {
        createConnection: () => connect(upstream.address().port, '127.0.0.1'),
      }),
    )
    await bodyOf(request(`${base}/late`).setHeader('x-who', 'late').end())
    await bodyOf(get(`${base}/listed`, { headers: ['Host', base.slice(7), 'X-Who', 'listed'] }))
    const [, socket] = await once(
      get(`${base}/ws`, { headers: { connection: 'upgrade', upgrade: 'x' } }),
      'upgrade',
    )
    socket.destroy()
  })
  expect(
    calls.map((it) => [it.url, it.status, it.error, it.pending, it.requestHeaders['x-who']]),
  ).toEqual([
    [`${base}/ignored`, 200, null, false, undefined],
    [`${base}/direct`, 200, null, false, undefined],
    [`${base}/late`, 200, null, false, 'late'],
    [`${base}/listed`, 200, null, false, 'listed'],
    [`${base}/ws`, 101, null, false, undefined],
  ])
})

test('a credential that is sent is masked wherever else it turns up', async () => {
  const profile = await profileOf(async () => {
    await CLIENTS.fetch(base, { headers: { authorization: 'Bearer a-long-canary' } })
    return 'Sent a-long-canary'
  })
  expect(JSON.stringify(profile)).toContain('Sent [masked]')
})

test('node:https', async () => {
  // A shared key needs no certificate.
  const psk = Buffer.alloc(16, 1)
  const server = https.createServer({ ciphers: 'PSK+HIGH', pskCallback: () => psk }, (_, out) =>
    out.end(),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const url = `https://127.0.0.1:${server.address().port}/safe`
  const options = {
    ciphers: 'PSK+HIGH',
    pskCallback: () => ({ psk, identity: 'test' }),
    checkServerIdentity() {},
  }
  expect(await callsOf(() => bodyOf(https.get(url, options)))).toMatchObject([{ url, status: 200 }])
})

test('calls past the limit are counted', async () => {
  const profile = await profileOf(async () => {
    for (let call = 0; call < 310; call++)
      await CLIENTS.http(`${base}/status/${call < 305 ? 200 : 500}`)
  })
  const { calls, ...totals } = profile.collectors.http
  expect([calls.length, totals]).toMatchObject([300, { count: 310, omitted: 10, failed: 5 }])
})

test('headers read the same from a list, a block and an object', () => {
  const name = fc.stringMatching(/^[a-z_][a-z_-]{0,10}$/)
  fc.assert(
    fc.property(fc.dictionary(name, fc.string()), (headers) => {
      const pairs = Object.entries(headers)
      const block = `GET http://a:1/ HTTP/1.1\r\n${pairs.map((pair) => `${pair.join(': ')}\r\n`).join('')}\r\n`
      for (const raw of [pairs.flat().map((it) => Buffer.from(it)), block, headers]) {
        expect(Object.entries(headersFrom(raw))).toEqual(pairs)
      }
    }),
    { seed: 7 },
  )
})
