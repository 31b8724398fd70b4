/** @jsxImportSource hono/jsx */
import { Hono } from 'hono'
import { html } from 'hono/html'
import { HTTPException } from 'hono/http-exception'
import { NotFoundError, ServiceError, ValidationError } from 'hono-lantern/broker'
import { view } from 'hono-lantern/mvc'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { serveApp } from '../support/serve.ts'
import { AlbumController, createShop, withAction } from './harness.ts'

async function reply(app, path, init?) {
  const response = await app.request(path, init)
  return [response.status, await response.text()]
}

let logged
beforeEach(() => {
  logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  return () => logged.mockRestore()
})

describe('results', () => {
  test.each(['show-image', 'show.image', 'show_image', 'showImage', 'Show--image'])(
    '%s is one action, with one name and one view',
    async (action) => {
      const { app, events } = await createShop()
      const seen = []
      events.on('dispatch', ({ match }) => seen.push(match.action))
      expect(await reply(app, `/album/${action}/7`)).toEqual([200, '<body><img id="7"></body>'])
      expect(seen).toEqual(['show-image'])
    },
  )

  test.each([
    [
      view('album/index', { title: '<x>' }, { status: 422 }),
      422,
      '<body><h1>&lt;x&gt;</h1></body>',
    ],
    [view('album/index', { title: 'x' }, { layout: false }), 200, '<h1>x</h1>'],
    [view('later', {}, { layout: 'frame' }), 200, '<main><p>later</p></main>'],
    [view('text', {}, { layout: false }), 200, '&lt;b&gt;'],
    [html`<p>hi</p>`, 200, '<body><p>hi</p></body>'],
    [<p key="jsx">hi</p>, 200, '<body><p>hi</p></body>'],
    ['<plain>', 200, '<plain>'],
    [[1, 2], 200, '[1,2]'],
  ])('%#: a result becomes its reply', async (result, ...expected) => {
    const Later = async () => <p>later</p>
    const views = {
      later: async () => <Later />,
      frame: ({ content }) => <main>{content}</main>,
      text: () => '<b>',
    }
    const { app } = await withAction(() => result, { views })
    expect(await reply(app, '/')).toEqual(expected)
  })

  test('a route that waits for nothing replies without a promise', async () => {
    const { app } = await createShop()
    expect(app.request('/album').status).toBe(200)
  })

  test('a fetched response is sent as it is, also under the Node adapter', async () => {
    const upstream = await serveApp(new Hono().get('/', (c) => c.text('upstream', 203)))
    const { app } = await withAction(() => upstream.fetch('/'))
    const response = await (await serveApp(app)).fetch('/')
    expect([response.status, await response.text()]).toEqual([203, 'upstream'])
  })
})

describe('listeners', () => {
  test('run around the work of each stage, with one event', async () => {
    const { app, events } = await createShop()
    const seen = new Set()
    const log = []
    const note = (event) => {
      seen.add(event)
      log.push([event.match, event.result, event.response].filter(Boolean).length)
    }
    for (const stage of ['route', 'dispatch', 'render', 'finish']) {
      events.on(stage, note)
      events.on(stage, note, -1)
    }
    await app.request('/album')
    expect([seen.size, log.join('')]).toEqual([1, '11122333'])
  })

  test('can change the match, the result and the response', async () => {
    const { app, events } = await createShop()
    events.on('route', (event) => {
      event.match ??= { route: 'fallback', controller: 'album', action: 'index', params: {} }
    })
    events.on('dispatch', ({ result }) => Object.assign(result, { title: 'Changed' }), -1)
    events.on('finish', ({ response }) => response.headers.set('x-seen', 'yes'))
    const response = await app.request('/nowhere')
    expect(await response.text()).toBe('<body><h1>Changed</h1></body>')
    expect(response.headers.get('x-seen')).toBe('yes')
  })

  test('stopping dispatch skips the controller, and renders what the listener set', async () => {
    const { app, events } = await createShop()
    events.on('dispatch', (event) => {
      event.result = 'cached'
      event.stopPropagation()
    })
    expect(await reply(app, '/album/crash')).toEqual([200, 'cached'])
  })

  test('onDispatch guards a class and its subclasses, however they are reached', async () => {
    class Admin extends AlbumController {}
    const { app, events } = await withAction(
      ({ params, forward }) => (params('step') ? forward('admin') : 'open'),
      { controllers: { invokables: { admin: Admin } } },
    )
    const detach = events.onDispatch(AlbumController, ({ c }) => c.text('guarded', 401))
    const swap = ({ c, match }) => Object.assign(match, c.req.query())
    events.on('dispatch', swap, 9)
    expect(await reply(app, '/')).toEqual([200, 'open'])
    for (const path of ['/album', '/any/admin', '/forward', '/?controller=admin']) {
      expect(await reply(app, path)).toEqual([401, 'guarded'])
    }
    expect((await app.request('/any/nobody')).status).toBe(404)
    detach()
    expect((await app.request('/album')).status).toBe(200)
  })

  test('concurrent requests share nothing', async () => {
    const { app } = await withAction(async (event) => {
      await new Promise(setImmediate)
      return event.params('step')
    })
    const steps = Array.from({ length: 50 }, (_, step) => `${step}`)
    expect(await Promise.all(steps.map(async (it) => (await reply(app, `/${it}`))[1]))).toEqual(
      steps,
    )
  })
})

describe('errors', () => {
  test.each([
    ['/nowhere', 404, 'router-no-match'],
    ['/any/constructor', 404, 'controller-not-found'],
    ['/any/config', 404, 'controller-not-found'],
    ['/any/odd', 404, 'controller-invalid'],
    ['/album/dispatch', 404, 'controller-cannot-dispatch'],
    ['/album/forbidden', 403, 'exception'],
    ['/album/crash', 500, 'exception'],
    ['/any/needy', 500, 'exception'],
  ])('%s is a %i, and a listener can answer instead', async (path, status, error) => {
    const factories = { needy: (container) => container.get('missing') }
    const { app, events } = await createShop({ controllers: { factories } })
    const finish = vi.fn()
    events.on('finish', finish)
    expect((await app.request(path)).status).toBe(status)
    expect(logged).toHaveBeenCalledTimes(status === 500 ? 1 : 0)
    events.on('dispatch.error', (event) => event.c.text(event.error))
    expect(await reply(app, path)).toEqual([status, error])
    expect(finish).toHaveBeenCalledTimes(2)
  })

  test.each(['production', 'test', undefined])('show no internals in %s', async (environment) => {
    const { app } = await createShop()
    expect((await reply(app, '/album/crash'))[1]).toContain('the disk is on fire')
    vi.stubEnv('NODE_ENV', environment)
    onTestFinished(() => vi.unstubAllEnvs())
    for (const path of ['/album/crash', '/album/broken-view', '/any/albun', '/album/x']) {
      for (const accept of ['text/html', 'application/json']) {
        const [, text] = await reply(app, path, { headers: { accept } })
        expect(text).not.toMatch(/fire|broken|album|\.ts/i)
      }
    }
    expect((await reply(app, '/album/forbidden'))[1]).toContain('Members only')
  })

  test('pages can be replaced, by status or all at once', async () => {
    const views = { error: ({ message }) => message, 'error/404': ({ error }) => error }
    const { app } = await createShop({ views })
    expect(await reply(app, '/nowhere')).toEqual([404, '<body>router-no-match</body>'])
    expect(await reply(app, '/album/gone')).toEqual([
      404,
      '<body>controller-cannot-dispatch</body>',
    ])
    expect(await reply(app, '/album/viewless')).toEqual([500, '<body>Internal Server Error</body>'])
  })

  test('render.error says which view is missing, and a listener can answer', async () => {
    const { app, events } = await createShop()
    events.on('render.error', ({ c, exception }) => c.text(exception.message))
    expect(await reply(app, '/album/viewless')).toEqual([
      500,
      expect.stringContaining('There is no view "album/viewless"'),
    ])
  })

  test('a broken layout or error listener still ends in a page and in finish', async () => {
    const layout = () => Promise.reject(new Error('layout'))
    const { app, events } = await createShop({ views: { layout, error: () => 'error' } })
    const finish = vi.fn()
    events.on('finish', finish)
    expect(await reply(app, '/nowhere')).toEqual([500, expect.stringContaining('<h1>500')])
    events.on('dispatch.error', layout)
    expect(await reply(app, '/album/crash')).toEqual([500, expect.stringContaining('<h1>500')])
    expect(finish).toHaveBeenCalledTimes(2)
  })

  test.each([
    [new NotFoundError('No album 7'), 404, { error: 'No album 7' }],
    [new ValidationError('Check', { details: { a: 'b' } }), 422, { details: { a: 'b' } }],
    [new ServiceError('Inner', { status: 503 }), 503, { error: 'Service Unavailable' }],
    [undefined, 500, { error: 'Internal Server Error' }],
  ])(
    "a service's %s gives its own status, and an unanswered call 500",
    async (fault, status, body) => {
      const service = fault ? { find: () => Promise.reject(fault) } : {}
      const { app } = await withAction(
        ({ application }) => application.broker.service('it').find(),
        {
          services: { it: { name: 'it', service } },
        },
      )
      const response = await app.request('/', { headers: { accept: 'application/json' } })
      expect([response.status, await response.json()]).toMatchObject([status, body])
    },
  )

  test("an HTTPException's own response is sent", async () => {
    const res = new Response('Who?', { headers: { 'www-authenticate': 'Basic' } })
    const { app } = await withAction(() => Promise.reject(new HTTPException(401, { res })))
    const response = await app.request('/')
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([401, 'Basic'])
  })
})

test('your own app keeps its routes and notFound, and its middleware sees errors', async () => {
  const own = new Hono().notFound((c) => c.text('own 404', 404))
  own.use(async (c, next) => {
    await next()
    c.header('x-error', c.error?.message)
  })
  const { app } = await createShop({}, { app: own })
  app.get('/later', (c) => c.text('later'))
  expect(app).toBe(own)
  expect(await reply(app, '/later')).toEqual([200, 'later'])
  expect(await reply(app, '/nowhere')).toEqual([404, 'own 404'])
  expect((await app.request('/album/crash')).headers.get('x-error')).toBe('the disk is on fire')
})

describe.each(['route', 'dispatch', 'forward'])('a guard on %s that sets the response', (name) => {
  test.each([true, false])('keeps the action from running (stopping: %s)', async (stops) => {
    const dispatch = vi.fn()
    const action = name === 'forward' ? ({ forward }) => forward('inner') : dispatch
    const config = { controllers: { services: { inner: { dispatch } } } }
    const { app, events } = await withAction(action, config)
    events.on(name, (event) => {
      event.response = event.c.text('Members only', 403)
      if (stops) event.stopPropagation()
    })
    expect(await reply(app, '/')).toEqual([403, 'Members only'])
    expect(dispatch).not.toHaveBeenCalled()
  })
})
