import { defineCollector, memoryStore } from 'hono-lantern'
import { createBroker, serviceRoutes } from 'hono-lantern/broker'
import { profile } from 'hono-lantern/testing'
import { describe, expect, test } from 'vitest'
import { withAction } from '../mvc/harness.ts'
import { TAG, testLantern } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'
import { COPIES } from './copies.ts'

describe.each(COPIES)('an app on %s', (_, load) => {
  const newApp = async () => new (await load()).Hono()

  test('gets the toolbar, its route and timed steps', async () => {
    const app = (await newApp()).basePath('/:shop').use(testLantern({ strict: true }))
    app.get('/albums/:id', function show(c) {
      return c.html(`<body>${c.req.param('id')}</body>`)
    })
    const page = await (await serveApp(app)).raw('/north/albums/7', { headers: NAVIGATION })
    expect(page.text).toBe(`<body>7${TAG.replace('/_', '/north/_')}</body>`)
    const { collectors } = (await profile(app, '/north/albums/7')).profile
    expect(JSON.stringify(collectors.request)).toContain('/:shop/albums/:id')
    expect(collectors.time.steps.at(-1)).toMatchObject({
      name: 'show',
      startMs: expect.any(Number),
    })
  })

  test.each([[[]], [[true]], [[false]], [[true, true]], [[false, false]]])(
    'keeps its parameters once a handler has returned; Lanterns enabled: %j',
    async (lanterns) => {
      const { streamText } = await load('/streaming')
      const app = await newApp()
      for (const enabled of lanterns) app.use(testLantern({ enabled }))
      app.get('/albums/:id', (c) =>
        streamText(c, async (out) => {
          const seen = new Set()
          for (let turn = 0; turn < 100; turn++) seen.add(await c.req.param('id'))
          await out.sleep(5)
          await out.write(JSON.stringify([...seen.add(c.req.param('id'))]))
        }),
      )
      const site = await serveApp(app)
      expect((await site.raw('/albums/7')).text).toBe('["7"]')
      expect(await (await profile(app, '/albums/7')).response.text()).toBe('["7"]')
      expect((await site.raw('/nothing')).status).toBe(404)
    },
  )

  test('shows each error once if onError throws too', async () => {
    const store = memoryStore()
    const app = (await newApp()).use(testLantern({ store, enabled: true }))
    const second = new Error('second')
    app.get('/', () => Promise.reject(new Error('first'))).onError(() => Promise.reject(second))
    await expect(app.request('/')).rejects.toBe(second)
    await expect.poll(() => store.list()).toHaveLength(1)
    const { errors } = (await store.get((await store.list())[0].id)).collectors.errors
    expect(errors.map(({ message }) => message)).toEqual(['first', 'second'])
  })

  test('has its validators seen', async () => {
    const { validator } = await load('/validator')
    const app = (await newApp()).use(testLantern({ strict: true }))
    const refuse = validator('query', (_value, c) => c.text('No name', 400))
    app.get('/', refuse, (c) => c.text('ok'))
    const { validations } = (await (await serveApp(app)).profile('/')).collectors.validation
    expect(validations).toMatchObject([{ target: 'query', valid: false }])
  })

  test("gives a collector's action the status of its HTTPException", async () => {
    const { HTTPException } = await load('/http-exception')
    const refuse = () => Promise.reject(new HTTPException(409, { message: 'Taken' }))
    const flags = defineCollector({ name: 'flags', collect: () => 1, actions: { refuse } })
    const app = (await newApp()).use(testLantern({ collectors: { flags } }))
    const site = await serveApp(app)
    const { id } = await site.profile('/')
    const response = await site.action(id, 'flags', 'refuse')
    expect([response.status, await response.json()]).toEqual([409, { error: 'Taken' }])
  })

  test('serves the broker, and refuses a caller with its HTTPException', async () => {
    const { HTTPException } = await load('/http-exception')
    const broker = createBroker()
    broker.register({
      name: 'echo',
      service: { run: (word) => word },
      operations: { run: { contexts: ['http-get'] } },
    })
    const identity = (c) => {
      if (c.req.header('x-stranger')) throw new HTTPException(401)
    }
    const app = (await newApp()).route('/api', serviceRoutes(broker, { identity }))
    expect(await (await app.request('/api/rpc/echo/run/hi')).json()).toEqual({ d: 'hi' })
    const refused = await app.request('/api/rpc/echo/run/hi', { headers: { 'x-stranger': '1' } })
    expect(refused.status).toBe(401)
  })

  test('runs the MVC layer below a base path, and mounted in it', async () => {
    const action = ({ url }) => new Response(url('album'))
    const own = await withAction(action, {}, { app: (await newApp()).basePath('/:shop') })
    expect(await (await own.app.request('/north/x')).text()).toBe('/north/album')
    const outer = (await newApp()).route('/:shop', (await withAction(action)).app)
    expect(await (await outer.request('/south/x')).text()).toBe('/south/album')
  })
})
