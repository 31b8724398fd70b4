import { useSession } from '@hono/session'
import { Hono } from 'hono'
import { RestController } from 'hono-lantern/mvc'
import { CookieStore, MemoryStore, sessionMiddleware } from 'hono-sessions'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { serveApp } from '../support/serve.ts'
import { createShop, withAction } from './harness.ts'

async function jsonFrom(action, path = '/', init?, config?) {
  const { app } = await withAction(async (event) => event.c.json(await action(event)), config)
  return (await app.request(path, init)).json()
}

test('params reads the route, the query, headers and the body', async () => {
  const action = async ({ params }) => [
    params('step'),
    params('constructor', 'fallback'),
    params.query('q'),
    params.header('x-a'),
    await params.body(),
  ]
  const init = { method: 'POST', headers: { 'x-a': 'h' }, body: new URLSearchParams('f=1') }
  expect(await jsonFrom(action, '/s?q=x', init)).toEqual(['s', 'fallback', 'x', 'h', { f: '1' }])
})

test('redirect goes to a route or a URL', async () => {
  const { app } = await withAction(({ params, redirect }) =>
    params('step') ? redirect('/there') : redirect.toRoute('album', { id: 2 }, { status: 303 }),
  )
  const replies = [await app.request('/'), await app.request('/url')]
  expect(replies.map((it) => `${it.status} ${it.headers.get('location')}`)).toEqual([
    '303 /album/index/2',
    '302 /there',
  ])
})

test('forward keeps the view or format of the other controller, and ends a loop', async () => {
  class Api extends RestController {
    getList = () => ({ from: 'api' })
  }
  const config = { controllers: { invokables: { api: Api } } }
  const { app } = await withAction(({ forward }) => forward('api'), config)
  expect(await (await app.request('/')).json()).toEqual({ from: 'api' })
  const shop = await createShop()
  expect(await (await shop.app.request('/album/onward')).text()).toBe('<body><img id="7"></body>')
  shop.events.on('dispatch.error', ({ c, exception }) => c.text(exception.message))
  expect(await (await shop.app.request('/album/loop')).text()).toContain('Forwarded 10 times')
})

test('a plugin from the config is made once for each request, and can replace a built-in', async () => {
  const user = vi.fn(({ c }) => c.req.query('as'))
  const factories = { user: () => user, url: (container) => () => container.get('config').word }
  const config = { word: 'mine', controllerPlugins: { factories } }
  const action = (event) => [event.user, event.plugin('user'), event.url]
  expect(await jsonFrom(action, '/?as=ada', {}, config)).toEqual(['ada', 'ada', 'mine'])
  expect(user).toHaveBeenCalledTimes(1)
})

describe.each([
  [
    'Zod',
    z
      .object({ email: z.string().trim().min(3, 'Short'), again: z.string() })
      .refine(async ({ email, again }) => email === again, 'Differ'),
  ],
  [
    'Valibot',
    v.pipe(
      v.object({ email: v.pipe(v.string(), v.trim(), v.minLength(3, 'Short')), again: v.string() }),
      v.check(({ email, again }) => email === again, 'Differ'),
    ),
  ],
])('form with %s', (_name, schema) => {
  const action = ({ form }) => form(schema)
  const post = (fields) =>
    jsonFrom(action, '/', { method: 'POST', body: new URLSearchParams(fields) })

  test('is blank for a GET, unless it is given its input', async () => {
    expect(await jsonFrom(action)).toEqual({
      submitted: false,
      valid: false,
      values: {},
      errors: {},
    })
    const search = ({ form, c }) => form(schema, c.req.query())
    expect((await jsonFrom(search, '/?email=ada&again=ada')).valid).toBe(true)
  })

  test('gives cleaned data, or the errors and what was typed', async () => {
    expect(await post({ email: ' ada ', again: 'ada' })).toMatchObject({
      valid: true,
      data: { email: 'ada' },
      values: { email: ' ada ' },
    })
    expect(await post({ email: ' a', again: 'b' })).toEqual({
      submitted: true,
      valid: false,
      values: { email: ' a', again: 'b' },
      errors: { email: ['Short'], '': ['Differ'] },
    })
  })
})

describe('flash', () => {
  const encryptionKey = 'k'.repeat(64)
  const honoSessions = (store) => ({
    middleware: sessionMiddleware({ store, encryptionKey }),
    logIn: (session) => session.set('user', 'ada'),
    logOut: (session) => session.deleteSession(),
    userOf: (session) => session.get('user'),
  })
  const SESSIONS = {
    'hono-sessions in a cookie': honoSessions(new CookieStore()),
    'hono-sessions in memory': honoSessions(new MemoryStore()),
    '@hono/session': {
      middleware: useSession({ secret: encryptionKey.replaceAll('k', 'a') }),
      logIn: (session) => session.update({ user: 'ada' }),
      logOut: (session) => session.delete(),
      userOf: async (session) => (await session.get())?.user ?? null,
    },
  }

  async function browserOf(app) {
    const site = await serveApp(app)
    const jar = new Map()
    return async (path) => {
      const cookie = [...jar].map((pair) => pair.join('=')).join('; ')
      const response = await site.fetch(path, { headers: { cookie } })
      for (const header of response.headers.getSetCookie()) {
        const [, name, value] = /^([^=]+)=([^;]*)/.exec(header)
        expect(header.length).toBeLessThan(4096)
        if (value) jar.set(name, value)
        else jar.delete(name)
      }
      return response.ok ? response.json() : response.status
    }
  }

  test.each(Object.keys(SESSIONS))(
    'is shown once beside %s, also after a log-out',
    async (name) => {
      const { middleware, logIn, logOut, userOf } = SESSIONS[name]
      async function action({ c, params, flash, redirect }) {
        const step = params('step')
        if (!step) return [await userOf(c.var.session), ...flash.take()]
        flash(`Logged ${step}`, 'success')
        await (step === 'in' ? logIn : logOut)(c.var.session)
        return redirect('/')
      }
      const { app } = await withAction(action, {}, { app: new Hono().use(middleware) })
      const visit = await browserOf(app)
      await visit('/in')
      expect(await visit('/')).toEqual(['ada', { kind: 'success', text: 'Logged in' }])
      expect(await visit('/')).toEqual(['ada'])
      await visit('/out')
      expect(await visit('/')).toEqual([null, { kind: 'success', text: 'Logged out' }])
    },
  )

  test('with no session, waits through redirects and forwards, and always fits', async () => {
    const { app } = await withAction(({ params, flash, forward }) => {
      const step = params('step')
      if (step === 'onward') return forward('only', { step: 'żółć' })
      if (!step) return flash.take().map(({ text }) => text)
      flash(step === 'long' ? '€'.repeat(9000) : step)
      return Response.redirect('http://127.0.0.1/')
    })
    const visit = await browserOf(app)
    expect([await visit('/one'), await visit('/onward')]).toEqual([302, 302])
    expect(await visit('/')).toEqual(['one', 'żółć'])
    await visit('/long')
    expect(await visit('/')).toEqual([expect.stringMatching(/^€{500,}…$/)])
  })

  test('a message that the page of c.notFound() shows is not sent on as well', async () => {
    const views = { error: (_model, { flash }) => flash.take()[0].text }
    const { app } = await withAction(({ c, flash }) => flash('Gone') ?? c.notFound(), { views })
    const response = await app.request('/')
    expect(await response.text()).toBe('<body>Gone</body>')
    expect(response.headers.has('set-cookie')).toBe(false)
  })

  test.each(['', '!!', 'e30', 'WzFd', 'W1sxLDJdXQ'])('ignores the cookie "%s"', async (value) => {
    const init = { headers: { cookie: `flash=${value}` } }
    expect(await jsonFrom(({ flash }) => flash.take(), '/', init)).toEqual([])
  })
})
