import { Hono } from 'hono'
import { Hono as QuickHono } from 'hono/quick'
import { Hono as TinyHono } from 'hono/tiny'
import { defineCollector, lanternModule, memoryStore } from 'hono-lantern'
import { createApplication } from 'hono-lantern/mvc'
import { expect, onTestFinished, test } from 'vitest'
import { NAVIGATION, serveApp } from '../support/serve.ts'
import { serveProfiled, shop } from './harness.ts'

test('a module adds a collector, and a later source turns an entry off', async () => {
  const cart = defineCollector({ name: 'cart', collect: () => 3 })
  const modules = [shop, { name: 'cart', config: { lantern: { collectors: { cart } } } }]
  const { site } = await serveProfiled(
    { lantern: { toolbar: { entries: { time: false } } } },
    { modules },
  )
  const { entries, collectors } = await site.profile('/album')
  expect(entries.map(({ name }) => name)).toContain('cart')
  expect(entries.map(({ name }) => name)).not.toContain('time')
  expect(collectors.time).toBeDefined()
  for (const path of ['/album', '/nowhere', '/album/crash']) {
    expect((await site.raw(path, { headers: NAVIGATION })).text).toContain('<script type="module"')
  }
})

test.each([Hono, QuickHono, TinyHono])('%#: it goes ahead of what was there first', async (App) => {
  const app = new App()
  app.use('/private/*', async (c, _next) => c.text('no', 401))
  app.get('/early/:id', (c) => c.text(c.req.param('id')))
  const toolbar = lanternModule()
  onTestFinished(() => toolbar.close())
  const rest = { name: 'rest', onBootstrap: () => app.get('/_lantern/*', (c) => c.text('mine')) }
  await createApplication({
    app,
    modules: [shop, rest, toolbar],
    config: { lantern: { store: memoryStore() } },
  })
  for (const served of [app, new Hono().route('/', app)]) {
    const site = await serveApp(served)
    expect(await (await site.fetch('/early/7')).text()).toBe('7')
    expect(await site.profile('/early/7')).toMatchObject({ route: '/early/:id', status: 200 })
    expect((await site.profile('/private/x')).status).toBe(401)
    expect((await site.profile('/album/show-image/3')).collectors.request.params.id).toBe('3')
  }
})

test.each([false, { enabled: false }])('with %j it leaves the router alone', async (lantern) => {
  const app = new Hono().get('/', (c) => c.text('home'))
  const { router } = app
  await createApplication({ app, modules: [lanternModule(), shop], config: { lantern } })
  expect(app.router).toBe(router)
  expect((await (await serveApp(app)).fetch('/album')).headers.has('x-lantern-profile')).toBe(false)
})
