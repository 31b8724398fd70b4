import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { streamSSE } from 'hono/streaming'
import { lantern, measure, memoryStore, recordQuery } from 'hono-lantern'
import { expect, test, vi } from 'vitest'
import { runTask } from '../../src/events/tasks.ts'
import { testLantern, watchWarnings } from '../support/app.ts'
import { listen, NAVIGATION } from '../support/serve.ts'

const modules = import.meta.glob(
  [
    '../../src/{authoring,hono,http,masking,profiler,runtime,server,snapshot,stack}/**/*.ts',
    '!**/*.d.ts',
    '!**/hono/copies.ts',
  ],
  {
    eager: true,
  },
)

/**
 * What a fault cannot be injected into: the guards themselves, and the few functions that call the
 * app or hold its body, which are the frames around it. All that they call is a point.
 */
const FRAMES = new Set([
  ...[
    'contain',
    'reportFault',
    'currentRecording',
    'withRecording',
    'outsideRecording',
    'messageOf',
    'Recording.fail',
  ],
  ...['Log.fault', 'Log.warn', 'Profiler.report', 'Gateway.handle', 'isRecorded', 'runUnrecorded'],
  ...[
    'RequestRecorder.run',
    'HandlerChain.follow',
    'HandlerChain.run',
    'Recording.now',
    'runSubRequest',
    'measure',
  ],
  ...['Profiler.recordTask', 'recordTask', 'resumeStream', 'toResponse'],
])

/** Every exported function, and every method of an exported class, on the request path. */
function points() {
  return Object.values(modules).flatMap((module) =>
    Object.entries(module).flatMap(([name, value]) => {
      if (typeof value !== 'function') return []
      if (!/^class\b/.test(`${value}`)) return [{ name, holder: module, key: name }]
      return Object.entries(Object.getOwnPropertyDescriptors(value.prototype))
        .filter(([key, { value: method }]) => key !== 'constructor' && typeof method === 'function')
        .map(([key]) => ({ name: `${name}.${key}`, holder: value.prototype, key }))
    }),
  )
}

function shop(app) {
  const csp = { 'content-security-policy': "default-src 'self'" }
  return app
    .use('/page/*', cors())
    .get('/page/:id', (c) =>
      c.html(`<body>${measure('id', () => c.req.param('id'))}</body>`, 200, csp),
    )
    .get('/zipped', (c) =>
      c.body(gzipSync('<p>zipped'), 200, {
        'content-type': 'text/html',
        'content-encoding': 'gzip',
      }),
    )
    .post('/login', async (c) => {
      recordQuery({ sql: 'select ?', params: [(await c.req.json()).password], durationMs: 1 })
      c.header('set-cookie', 'sid=0123456789abcdef01234567')
      return c.redirect('/page/1')
    })
    .get('/events', (c) =>
      streamSSE(c, async (events) => {
        for (const data of ['1', '2', '3'])
          await events.writeSSE({ data }).then(() => events.sleep(0))
      }),
    )
    .get('/inner', (c) => app.request('/page/2', {}, c.env))
    .get('/job', async (c) =>
      c.text(await runTask({ kind: 'job', name: 'mail' }, async () => 'sent')),
    )
    .get('/throws', () => Promise.reject(new Error('of the app')))
    .onError((error, c) => c.text(error.message, 500))
}

async function visit(site) {
  const login = { method: 'POST', body: '{"password":"correct horse"}' }
  const paths = [
    '/page/1?token=0123456789',
    '/zipped',
    '/events',
    '/inner',
    '/job',
    '/throws',
    '/no',
  ]
  const replies = [await site.raw('/login', login)]
  for (const path of paths) replies.push(await site.raw(path, { headers: NAVIGATION }))
  return replies.map(({ status, headers, bytes }) => ({
    status,
    headers: ['content-type', 'set-cookie', 'location'].map((name) => headers[name]),
    body: `${headers['content-encoding'] ? gunzipSync(bytes) : bytes}`.replace(
      /<script[^>]*_lantern[^>]*><\/script>/g,
      '',
    ),
  }))
}

/** Visits a new app while `prepare` is in force, and gives its replies and all that it stored. */
async function visitWith(prepare) {
  const store = memoryStore()
  const middleware = lantern({ store })
  const site = await listen(shop(new Hono().use(middleware)))
  try {
    // As an open toolbar does, so that changes are announced.
    await site.raw('/_lantern/api/settings')
    const spy = prepare()
    const replies = await visit(site).catch(String)
    await site.close()
    await new Promise(setImmediate)
    spy?.mockRestore()
    const stored = await Promise.all((await store.list()).map(({ id }) => store.get(id)))
    return { replies, stored }
  } finally {
    await middleware.close()
  }
}

test('a fault at any point of the request path leaves the app its own answers', async () => {
  const warnings = watchWarnings()
  vi.spyOn(console, 'log').mockImplementation(() => {})
  // It holds the hooks in place, so that they are not installed anew for each visit.
  testLantern()
  const bare = await listen(shop(new Hono()))
  const expected = await visit(bare)
  await bare.close()

  let spies = []
  await visitWith(() => {
    const all = points().filter(({ name }) => !FRAMES.has(name))
    spies = all.map((point) => ({ ...point, spy: vi.spyOn(point.holder, point.key) }))
  })
  const reached = spies.flatMap(({ spy, ...point }) => {
    const calls = spy.mock.calls.length
    spy.mockRestore()
    return calls > 0 && !point.name.match(/\.(close|disconnect|flush)$/)
      ? [{ ...point, calls }]
      : []
  })
  expect(reached.length).toBeGreaterThan(80)

  const failures = []
  for (const { name, holder, key, calls } of reached) {
    const [chosen] = fc.sample(fc.integer({ min: 1, max: calls }), { seed: 12, numRuns: 1 })
    for (const failing of [chosen, 'every']) {
      const before = warnings().length
      const original = holder[key]
      let [count, thrown] = [0, false]
      const { replies, stored } = await visitWith(() =>
        vi.spyOn(holder, key).mockImplementation(function (...args) {
          if (++count !== failing && failing !== 'every') return original.apply(this, args)
          thrown = true
          throw new Error('injected')
        }),
      )
      const lines = warnings().slice(before)
      const point = `${name}, call ${failing}`
      if (JSON.stringify(replies) !== JSON.stringify(expected))
        failures.push(`${point}: harmed the app`)
      // A single fault may be taken for an unreadable value of the app's, and marked in its place.
      if (thrown && failing === 'every' && lines.length === 0)
        failures.push(`${point}: not reported`)
      if (new Set(lines).size < lines.length) failures.push(`${point}: reported twice`)
      if (JSON.stringify(stored).includes('correct horse')) failures.push(`${point}: leaked`)
    }
  }
  expect(failures).toEqual([])
}, 420_000)
