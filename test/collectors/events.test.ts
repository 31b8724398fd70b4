import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createBroker } from '../../src/broker/index.ts'
import { AlbumController, serveProfiled } from '../mvc/harness.ts'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const lineAt = ({ file, line }) => readFileSync(file, 'utf8').split('\n')[line - 1]

test('lists the stages with their listeners, lines and heap', async () => {
  const { site, events } = await serveProfiled()
  events.on('dispatch', function audit() {}, 100)
  events.onDispatch(AlbumController, function guard() {})
  events.onDispatch(class Other extends AlbumController {}, function unrelated() {})
  const { collectors, entries } = await site.profile('/album')
  const rows = collectors.events.events
  expect(rows.map(({ name }) => name)).toEqual(['route', 'dispatch', 'render', 'finish'])
  expect(rows.every(({ heap }) => heap > 1e6)).toBe(true)
  const [audit, guard, own, ...others] = rows[1].listeners
  expect(audit).toMatchObject({ name: 'audit', priority: 100, outcome: 'continued' })
  expect(lineAt(audit.site)).toContain('function audit')
  expect(lineAt(guard.site)).toContain('function guard')
  expect(own).toMatchObject({ name: 'runController', priority: 0, site: null })
  expect(others).toEqual([])
  expect(rows[1].durationMs).toBeGreaterThanOrEqual(own.durationMs)
  expect(rows[2].atMs).toBeGreaterThan(rows[1].atMs)
  expect(entries.find(({ name }) => name === 'events').value).toBe(4)
})

test('draws the stages on the waterfall', async () => {
  const { site } = await serveProfiled()
  const { spans, busyMs } = (await site.profile('/album')).collectors.time
  expect(spans.map(({ name, category }) => `${name} ${category}`)).toEqual([
    'route event',
    'dispatch event',
    'render render',
    'finish event',
  ])
  expect(busyMs.render).toBeGreaterThan(0)
})

test.each([
  ['answered', () => new Response('mine')],
  ['stopped', (event) => event.stopPropagation()],
  ['threw', () => Promise.reject(new Error('no'))],
])('says that a listener %s', async (outcome, listener) => {
  const { site, events } = await serveProfiled()
  events.on('dispatch', listener)
  const [, dispatch] = (await site.profile('/album')).collectors.events.events
  expect(dispatch.listeners).toMatchObject([{ outcome }])
})

test.each([
  ['/album', null],
  ['/any/odd', { error: 'controller-invalid', reason: expect.stringContaining('no dispatch()') }],
  ['/album/crash', { error: 'exception', reason: 'the disk is on fire' }],
  ['/album/broken-view', { error: 'render.error', reason: 'the view is broken' }],
])('says why %s failed', async (path, failure) => {
  const { site } = await serveProfiled()
  expect((await site.profile(path)).collectors.events.failure).toEqual(failure)
})

test('a flood of broker events is counted, and leaves room for the stages', async () => {
  const flood = {
    async dispatch({ application }) {
      for (let n = 0; n < 1000; n++) await application.broker.service('clock').tick()
      return 'done'
    },
  }
  const { site, broker } = await serveProfiled({
    controllers: { services: { flood } },
    services: { clock: { name: 'clock', service: { tick() {} } } },
  })
  broker.events.on('init.clock.*', () => {})
  const data = (await site.profile('/any/flood')).collectors.events
  expect(data).toMatchObject({ count: 2004, listenerCalls: 1003, omitted: 1502 })
  expect(data.events[2]).toMatchObject({
    name: 'init.clock.tick',
    bus: 'broker',
    heap: null,
    listeners: [{ pattern: 'init.clock.*' }],
  })
  expect(data.events.at(-1).name).toBe('finish')
})

test('in a plain app it shows only broker events, also those after the response', async () => {
  const broker = createBroker({ services: { mail: { name: 'mail', service: { send() {} } } } })
  let release
  const app = lanternApp().get('/', (c) => {
    new Promise((resolve) => {
      release = resolve
    }).then(() => broker.service('mail').send())
    return c.text('ok')
  })
  const site = await serveApp(app)
  const response = await site.fetch('/')
  expect((await site.profileOf(response)).entries.map(({ name }) => name)).not.toContain('events')
  release()
  await expect.poll(async () => (await site.profileOf(response)).collectors.events.count).toBe(2)
})
