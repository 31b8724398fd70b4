import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import { stream } from 'hono/streaming'
import { collectorState, defineCollector, lantern, memoryStore, table } from 'hono-lantern'
import { describe, expect, test, vi } from 'vitest'
import { gate, lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const fail = () => {
  throw new Error('broken')
}

test('state belongs to its own request, from anywhere in the app', async () => {
  const marks = defineCollector({ name: 'marks', start: () => [], collect: (_, state) => state })
  const app = lanternApp({ collectors: { marks } }).get('/:n', async (c) => {
    marks.state().push(c.req.param('n'))
    await sleep(20 - Number(c.req.param('n')))
    marks.state().push(c.req.param('n'))
    return c.text('ok')
  })
  const site = await serveApp(app)
  const numbers = Array.from({ length: 20 }, (_, n) => `${n}`)
  const profiles = await Promise.all(numbers.map((n) => site.profile(`/${n}`)))
  expect(profiles.map(({ collectors }) => collectors.marks)).toEqual(numbers.map((n) => [n, n]))
  expect(marks.state()).toBeUndefined()
})

test('collectorState finds a state by name, and nothing where there is none', async () => {
  watchWarnings()
  const notes = defineCollector({ name: 'notes', start: () => [], collect: (_, state) => state })
  const broken = defineCollector({ name: 'broken', start: fail, collect: () => null })
  const app = lanternApp({ collectors: { notes, broken } }).get('/', (c) => {
    collectorState('notes').push(typeof collectorState('broken'), typeof collectorState('unknown'))
    return c.text('ok')
  })
  const { collectors } = await (await serveApp(app)).profile('/')
  expect(collectors.notes).toEqual(['undefined', 'undefined'])
  expect(collectorState('notes')).toBeUndefined()
})

test('a higher priority collects first, even if it is async', async () => {
  const order = []
  const low = defineCollector({ name: 'low', collect: () => order.push('low') })
  const high = defineCollector({
    name: 'high',
    priority: 1,
    collect: () => sleep(5).then(() => order.push('high')),
  })
  await (await serveApp(lanternApp({ collectors: { low, high } }))).profile('/')
  expect(order).toEqual(['high', 'low'])
})

test.each([
  ['/albums/7', ['route /albums/:id 7', 'dispatch showAlbum', 'handler', 'finish 200']],
  [
    '/albums/0',
    ['route /albums/:id 0', 'dispatch showAlbum', 'dispatch.error broken', 'finish 500'],
  ],
  ['/nowhere', ['route null undefined', 'dispatch notFound', 'finish 404']],
])('a plain app gives the events of %s once each', async (path, expected) => {
  const seen = defineCollector({
    name: 'seen',
    start: () => ({ typed: [], all: 0 }),
    on: {
      route: (event, { typed }) => typed.push(`route ${event.route} ${event.params.id}`),
      dispatch: (event, { typed }) => typed.push(`dispatch ${event.handler}`),
      'dispatch.error': (event, { typed }) =>
        typed.push(`dispatch.error ${event.exception.message}`),
      finish: (event, { typed }) => typed.push(`finish ${event.response.status}`),
      '*': (_, state) => state.all++,
    },
    collect: (_, state) => state,
  })
  const app = lanternApp({ collectors: { seen } }).get('/albums/:id', function showAlbum(c) {
    if (c.req.param('id') === '0') fail()
    seen.state().typed.push('handler')
    return c.text('ok')
  })
  const { typed, all } = (await (await serveApp(app)).profile(path)).collectors.seen
  expect(typed).toEqual(expected)
  expect(all).toBe(expected.filter((line) => line !== 'handler').length)
})

test('entry gets the masked snapshot, and its blocks keep their tags', async () => {
  const user = defineCollector({
    name: 'user',
    collect: () => [{ password: 'hunter2', since: new Date(0) }],
    entry: (data) => ({ label: 'User', value: data[0].password, panel: [table(data)] }),
  })
  const profile = await (await serveApp(lanternApp({ collectors: { user } }))).profile('/')
  expect(profile.entries.at(-1)).toMatchObject({
    value: '[masked]',
    panel: [{ type: 'table', rows: [{ since: { $type: 'Date' } }] }],
  })
})

describe.each([
  ['start', { start: fail }],
  ['an async start', { start: async () => fail() }],
  ['on', { on: { route: fail } }],
  ['an async on', { on: { route: async () => fail() } }],
  ['intercept', { intercept: fail }],
  ['an async intercept', { intercept: async () => fail() }],
  ['an async setup', { setup: async () => fail() }],
  ['collect', { collect: fail }],
  ['an async collect', { collect: async () => fail() }],
  ['entry', { entry: fail }],
  ['facts', { facts: fail }],
])('a fault in %s', (_, parts) => {
  const bad = defineCollector({ name: 'bad', collect: () => 1, ...parts })
  const site = (options) =>
    serveApp(
      lanternApp({ collectors: { bad }, ...options })
        .get('/', (c) => c.text('hi'))
        .onError((error, c) => c.text(error.message, 500)),
    )

  test('is reported, and harms nothing else', async () => {
    const warnings = watchWarnings()
    const { fetch, profile: request, profileOf } = await site()
    await request('/')
    const response = await fetch('/')
    expect([response.status, await response.text()]).toEqual([200, 'hi'])
    const profile = await profileOf(response)
    expect(profile.errors).toEqual([{ collector: 'bad', message: 'broken' }])
    expect(profile.entries.filter(({ status }) => status === 'error')).toMatchObject([
      { name: 'bad' },
    ])
    expect(profile.collectors.request.status).toBe(200)
    expect(warnings()).toEqual([
      '[lantern] The collector "bad" failed, and the app carried on: broken',
    ])
  })

  test('is thrown with strict', async () => {
    const response = await (await site({ strict: true })).fetch('/')
    expect([response.status, await response.text()]).toEqual([500, 'broken'])
  })
})

test.each([
  ['an async entry', { entry: async () => fail() }, 'entry function returned a promise'],
  ['an async facts', { facts: async () => fail() }, 'facts function returned a promise'],
  ['an intercept that gives text', { intercept: () => 'no' }, 'must return a Response'],
  ['an async intercept that gives true', { intercept: async () => true }, 'must return a Response'],
])('%s is a fault of the collector', async (_, parts, message) => {
  const bad = defineCollector({ name: 'bad', collect: () => 1, ...parts })
  const site = await serveApp(lanternApp({ collectors: { bad } }).get('/', (c) => c.text('hi')))
  const profile = await site.profile('/')
  expect(profile.status).toBe(200)
  expect(profile.errors).toEqual([{ collector: 'bad', message: expect.stringContaining(message) }])
})

test('an async intercept that gives nothing leaves the step to the next one, and then the app', async () => {
  const quiet = defineCollector({ name: 'quiet', intercept: async () => {}, collect: () => 1 })
  const door = defineCollector({
    name: 'door',
    intercept: ({ c }) => (c.req.path === '/shut' ? c.text('shut', 403) : undefined),
    collect: () => 1,
  })
  const app = lanternApp({ collectors: { quiet, door } }).use((_, next) => next())
  const site = await serveApp(app.get('/', (c) => c.text('hi')))
  const replies = await Promise.all(['/', '/shut', '/nowhere'].map((path) => site.raw(path)))
  expect(replies.map(({ status, text }) => `${status} ${text}`)).toEqual([
    '200 hi',
    '403 shut',
    '404 404 Not Found',
  ])
})

test('with strict, a fault fails a stream at its end', async () => {
  const bad = defineCollector({ name: 'bad', collect: fail })
  const app = lanternApp({ collectors: { bad }, strict: true, enabled: true })
  app.get('/', (c) => stream(c, (body) => body.sleep(5)))
  await expect((await app.request('/')).text()).rejects.toThrow('broken')
})

test('a collector that hangs delays no response, and is reported', async () => {
  const stuck = defineCollector({
    name: 'stuck',
    priority: 1,
    collect: () => new Promise(() => {}),
  })
  const site = await serveApp(lanternApp({ collectors: { stuck } }).get('/', (c) => c.text('hi')))
  const response = await site.fetch('/')
  expect(await response.text()).toBe('hi')
  const profile = await site.profileOf(response)
  expect(profile.errors).toEqual([
    { collector: 'stuck', message: expect.stringContaining('did not finish') },
  ])
  expect(profile.collectors.request.status).toBe(200)
})

test('a fault in setup is in every profile, or thrown at start-up with strict', async () => {
  const collectors = { bad: defineCollector({ name: 'bad', setup: fail, collect: () => 1 }) }
  expect(() => lantern({ collectors, strict: true, store: memoryStore() })).toThrow('broken')
  const profile = await (await serveApp(lanternApp({ collectors }))).profile('/')
  expect(profile.errors).toEqual([{ collector: 'bad', message: 'broken' }])
})

test('update collects again after the response', async () => {
  const { open, opened } = gate()
  const mail = defineCollector({
    name: 'mail',
    start: (_, scope) => ({ scope, sent: 0 }),
    collect: (_, { sent }) => sent,
  })
  const app = lanternApp({ collectors: { mail } }).get('/', (c) => {
    void opened.then(() => {
      mail.state().sent++
      mail.state().scope.update()
    })
    return c.text('queued')
  })
  const site = await serveApp(app)
  const response = await site.fetch('/')
  const before = await site.profileOf(response)
  expect(before.collectors.mail).toBe(0)
  open()
  await expect.poll(async () => (await site.profileOf(response)).collectors.mail).toBe(1)
  expect((await site.profileOf(response)).durationMs).toBe(before.durationMs)
})

test('intercept answers in place of a handler, and of the not-found handler', async () => {
  const door = defineCollector({
    name: 'door',
    intercept: ({ c, isLast }) => (isLast ? c.text(`stopped, ${c.get('who')}`) : undefined),
    collect: () => null,
  })
  const handler = vi.fn((c) => c.text('app'))
  const app = lanternApp({ collectors: { door } })
  app.use((c, next) => {
    c.set('who', 'ada')
    return next()
  })
  const site = await serveApp(app.get('/', handler).notFound(handler))
  for (const path of ['/', '/nowhere'])
    expect(await (await site.fetch(path)).text()).toBe('stopped, ada')
  expect(handler).not.toHaveBeenCalled()
})

describe('hooks', () => {
  test("an app's own collector keeps its hooks beside another app's built-in one of that name", async () => {
    const undo = vi.fn()
    const mail = defineCollector({ name: 'mail', setup: () => undo, collect: () => null })
    const apps = [
      lantern({ store: memoryStore(), collectors: { mail } }),
      lantern({ store: memoryStore() }),
    ]
    const undoneEarly = undo.mock.calls.length
    for (const app of apps) await app.close()
    expect([undoneEarly, undo.mock.calls.length]).toEqual([0, 1])
  })

  function hooked() {
    const calls = []
    const make = (label) =>
      defineCollector({
        name: 'hooked',
        setup() {
          calls.push(`setup ${label}`)
          return () => calls.push(`undo ${label}`)
        },
        collect: () => null,
      })
    const start = (collector, options?) =>
      lantern({ collectors: { hooked: collector }, store: memoryStore(), ...options })
    return { calls, make, start }
  }

  test('are installed once for two Lanterns, and undone by the last', async () => {
    const { calls, make, start } = hooked()
    const collector = make('a')
    const [first, second] = [start(collector), start(collector)]
    await first.close()
    expect(calls).toEqual(['setup a'])
    await second.close()
    expect(calls).toEqual(['setup a', 'undo a'])
  })

  test('of a reloaded collector replace the old ones', async () => {
    const { calls, make, start } = hooked()
    await Promise.all([start(make('a')), start(make('b'))].map((each) => each.close()))
    expect(calls).toEqual(['setup a', 'undo a', 'setup b', 'undo b'])
  })

  test('of an async setup are undone, and an undo that throws stops no other', async () => {
    const { calls, start } = hooked()
    const hooks = (name, setup) => defineCollector({ name, setup, collect: () => null })
    const later = hooks('hooked', async () => () => calls.push('undo'))
    await start(later, { collectors: { bad: hooks('bad', () => fail), hooked: later } }).close()
    await expect.poll(() => calls).toEqual(['undo'])
  })

  test('are not installed when Lantern is disabled', () => {
    const { calls, make, start } = hooked()
    start(make('a'), { enabled: false })
    expect(calls).toEqual([])
  })
})

test('Lantern mounted twice records a request once', async () => {
  const app = lanternApp().route(
    '/',
    new Hono().use(lantern({ store: memoryStore() })).get('/', (c) => c.html('<p>hi')),
  )
  const site = await serveApp(app)
  const { text, headers } = await site.raw('/', { headers: { accept: 'text/html' } })
  expect(text.match(/<script/g)).toHaveLength(1)
  expect(headers['server-timing'].match(/lantern;/g)).toHaveLength(1)
})
