import { Hono } from 'hono'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { sessionCollector } from '../../../collectors/session/index.ts'
import { shop as albums, serveProfiled } from '../../mvc/harness.ts'
import { lanternApp, testLantern } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { LIBRARIES, posting, shop, visitor } from './shop.ts'

const COOKIE = 'hono-sessions in a cookie'
const SET = { op: 'set', path: ['a'], value: 1 }
const collectors = () => ({ session: sessionCollector() })

async function visit(library, settings?) {
  const { app, ran } = shop(library, settings)
  const site = await serveApp(app)
  const user = visitor(site)
  const profile = await user.profile(`${settings?.base ?? ''}/load`)
  ran.length = 0
  return { site, user, ran, profile }
}

describe.each(Object.keys(LIBRARIES))('%s', (library) => {
  test.each(['', '/admin'])('adds, edits, deletes and clears under "%s"', async (base) => {
    const { site, user, ran } = await visit(library, { base })
    const start = {
      user: { name: 'Ann', password: 'keep-me-as-i-am' },
      cart: [1, 2, 3],
      gone: true,
    }
    const profile = await user.profile(`${base}/save`, posting(start))
    ran.length = 0
    let reply
    for (const edit of [
      { op: 'read' },
      { op: 'add', path: ['zero'], value: 0 },
      { op: 'add', path: ['no'], value: false },
      { op: 'set', path: ['user', 'name'], value: '' },
      { op: 'delete', path: ['cart', 1] },
      { op: 'add', path: ['cart', 2], value: null },
      { op: 'delete', path: ['gone'] },
    ]) {
      reply = await user.edit(profile, edit)
      expect(await reply.json()).toEqual({ done: true })
    }
    expect(ran).toEqual([])
    const edited = { user: { ...start.user, name: '' }, cart: [1, 3, null], zero: 0, no: false }
    expect(await user.json(`${base}/load`)).toEqual(edited)
    const { data } = (await site.profileOf(reply)).collectors.session
    expect(data).toEqual({ ...edited, user: { name: '', password: '[masked]' } })

    await user.edit(profile, { op: 'clear' })
    expect(await user.json(`${base}/load`)).toEqual({})
  })

  test("changes the caller's session, whoever's profile is open", async () => {
    const { site, user } = await visit(library)
    const other = visitor(site)
    const theirs = await other.profile('/save', posting({ who: 'other' }))
    await user.edit(theirs, { op: 'set', path: ['who'], value: 'me' })
    expect([await user.json('/load'), await other.json('/load')]).toEqual([
      { who: 'me' },
      { who: 'other' },
    ])
  })

  test('an edit that does not fit the session says so, and changes nothing', async () => {
    const { user } = await visit(library)
    const profile = await user.profile('/save', posting({ a: 1 }))
    for (const [edit, message] of [
      [{ op: 'add', path: ['a'], value: 2 }, '"a" exists already'],
      [{ op: 'set', path: ['b', 'c'], value: 2 }, 'no "b"'],
      [{ op: 'set', path: ['a', 'c'], value: 2 }, '"a" is not a plain object'],
      [{ op: 'set', path: ['constructor', 'prototype', 'x'], value: 2 }, 'no "constructor"'],
    ]) {
      const reply = await user.edit(profile, edit)
      expect([reply.status, (await reply.json()).error]).toEqual([
        409,
        expect.stringContaining(message),
      ])
    }
    expect(await user.json('/load')).toEqual({ a: 1 })
  })
})

test.each([COOKIE, 'hono-sessions on the server'])('%s: editing keeps a flash', async (library) => {
  const { user } = await visit(library)
  const profile = await user.profile('/notice')
  await user.send('/flash')
  await user.edit(profile, { op: 'read' })
  await user.edit(profile, SET)
  expect([await user.json('/notice'), await user.json('/notice')]).toEqual(['Saved!', null])
})

test("@hono/session's own claims cannot be overwritten", async () => {
  const { user, profile } = await visit('@hono/session in a cookie')
  const reply = await user.edit(profile, { op: 'add', path: ['exp'], value: 1 })
  expect((await reply.json()).error).toContain('keeps the name "exp"')
})

test('bad input, and anything that would write a mask back, gets no ticket', async () => {
  const { site, profile } = await visit(COOKIE)
  for (const input of [
    null,
    { op: 'replace' },
    { op: 'set', path: [], value: 1 },
    { op: 'set', path: 'a', value: 1 },
    { op: 'set', path: ['a'] },
    { op: 'set', path: ['__proto__'], value: {} },
    { op: 'set', path: ['a'], value: { password: '[masked]' } },
    { op: 'set', path: ['a'], value: 'postgres://app:[masked]@db/shop' },
    { op: 'set', path: ['a'], value: [{ $type: 'Date', value: '2020-01-01' }] },
    { op: 'set', path: ['a'], value: 'long… [+20 characters]' },
  ]) {
    expect((await site.action(profile.id, 'session', 'edit', input)).status).toBe(400)
  }
})

describe('no handler runs', () => {
  test('for a ticket that is used, unknown, expired or for another request', async () => {
    const { user, ran, profile } = await visit(COOKIE)
    const used = await user.ticketFor(profile, { op: 'read' })
    await user.present(used)
    const misplaced = { ...(await user.ticketFor(profile, SET)), method: 'GET' }
    for (const ticket of [used, { ...misplaced, ticket: 'from-before-a-restart' }, misplaced]) {
      expect((await user.present(ticket)).status).toBe(403)
    }
    const late = await user.ticketFor(profile, SET)
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11_000 })
    onTestFinished(() => void vi.useRealTimers())
    expect((await user.present(late)).status).toBe(403)
    expect(ran).toEqual([])
    expect(await user.json('/load')).toEqual({})
  })

  test('when `match` would leave the request out', async () => {
    const options = { match: (c) => c.req.method === 'GET' }
    const { user, ran, profile } = await visit(COOKIE, { options })
    expect((await user.edit(profile, SET)).status).toBe(200)
    expect(ran).toEqual([])
  })

  test('when the server has come back without Lantern', async () => {
    const { user, profile } = await visit(COOKIE)
    const ticket = await user.ticketFor(profile, SET)
    const bare = await serveApp(shop(COOKIE, { profiled: false }).app)
    expect((await visitor(bare).present(ticket)).status).toBe(404)
  })

  test('when the session middleware stands aside this time', async () => {
    const [middleware] = LIBRARIES[COOKIE]([]).middleware
    const handler = vi.fn((c, _next) => c.text('page'))
    const app = lanternApp({ collectors: collectors() })
    app.use((c, next) => (c.req.method === 'GET' ? middleware(c, next) : next())).all('/', handler)
    const user = visitor(await serveApp(app))
    expect((await user.edit(await user.profile('/'), SET)).status).toBe(409)
    expect(handler).toHaveBeenCalledTimes(1)
  })

  test("when the middleware is a GET route's own", async () => {
    const { middleware, load } = LIBRARIES[COOKIE]([])
    const handler = vi.fn((c) => c.json(load(c)))
    const app = lanternApp({ collectors: collectors() }).get('/', ...middleware, handler)
    const user = visitor(await serveApp(app))
    await user.edit(await user.profile('/'), SET)
    expect(handler).toHaveBeenCalledTimes(1)
    expect(await user.json('/')).toEqual({ a: 1 })
  })

  test('when the session middleware is mounted just before Lantern', async () => {
    const { middleware, load } = LIBRARIES[COOKIE]([])
    const handler = vi.fn((c) => c.json(load(c)))
    const app = new Hono().use(...middleware, testLantern({ collectors: collectors() }))
    const user = visitor(await serveApp(app.all('/', handler)))
    await user.edit(await user.profile('/'), SET)
    expect(handler).toHaveBeenCalledTimes(1)
    expect(await user.json('/')).toEqual({ a: 1 })
  })
})

test('under MVC, a change made after the action is shown, and an edit dispatches nothing', async () => {
  const { middleware, load } = LIBRARIES[COOKIE]([])
  const dispatched = []
  const sessions = {
    name: 'sessions',
    onBootstrap({ app, events }) {
      events.on('dispatch', ({ c }) => void dispatched.push(load(c)), 10)
      app.use(...middleware, async (c, next) => {
        await next()
        c.get('session').set('late', true)
      })
    },
  }
  const user = visitor((await serveProfiled({}, { modules: [albums, sessions] })).site)
  const profile = await user.profile('/album')
  expect(profile.collectors.session.data).toEqual({ late: true })
  await user.edit(profile, SET)
  await user.send('/album')
  expect(dispatched).toEqual([{}, { late: true, a: 1 }])
})

describe('is read-only, and says why,', () => {
  const [middleware] = LIBRARIES[COOKIE]([]).middleware
  const page = (c) => c.text('page')
  const profiled = (options?) => lanternApp({ collectors: { session: sessionCollector(options) } })
  const opensItself = async (c) => {
    await middleware(c, async () => {})
    return page(c)
  }
  const behindOthers = () =>
    new Hono().use(middleware, (_, next) => next(), testLantern({ collectors: collectors() }))

  test.each([
    ['will not send a POST', () => profiled().post('/:id', middleware, page)],
    ['opened inside a handler', () => profiled().post('/:id', opensItself)],
    ['Mount lantern() first', () => behindOthers().post('/:id', page)],
    ['holds a secret', () => profiled().use(middleware).post('/:token', page)],
    ['"editable"', () => profiled({ editable: false }).use(middleware).post('/:id', page)],
    ['had no session', () => profiled().post('/:id', page)],
  ])('%s', async (reason, makeApp) => {
    const site = await serveApp(makeApp())
    const profile = await site.profile('/0123456789', { method: 'POST' })
    const reply = await site.action(profile.id, 'session', 'edit', SET)
    expect([reply.status, (await reply.json()).error]).toEqual([
      409,
      expect.stringContaining(reason),
    ])
  })
})

describe('an adapter', () => {
  async function adapted(adapter) {
    const handler = vi.fn((c) => c.json(++c.get('visit').values.views))
    const visit = { values: { views: 0, since: new Date(0) } }
    const app = lanternApp({ collectors: { session: sessionCollector({ adapter }) } })
    app.use((c, next) => c.set('visit', visit) ?? next()).all('/', handler)
    const user = visitor(await serveApp(app))
    return { user, visit, handler, profile: await user.profile('/') }
  }
  const read = (c) => c.get('visit') && { data: c.get('visit').values }

  test('reads and writes another library, and other values keep their types', async () => {
    const write = (c, values) => Object.assign(c.get('visit'), { values })
    const { user, visit, profile } = await adapted({ name: 'visits', read, write })
    expect(profile.collectors.session).toMatchObject({ library: 'visits', changeCount: 1 })
    await user.edit(profile, SET)
    expect(visit.values).toEqual({ views: 1, since: new Date(0), a: 1 })
  })

  test('with no write is read-only', async () => {
    const { profile } = await adapted({ read })
    expect(profile.collectors.session.editor).toContain('no write function')
  })

  test('that is faulty is reported, and lets no edit through to a handler', async () => {
    const { user, handler, profile } = await adapted({ read: async (c) => read(c) })
    expect(profile.errors[0].message).toContain('not be async')
    expect((await user.present({ ticket: 'any', method: 'GET', path: '/' })).status).toBe(403)
    expect(handler).toHaveBeenCalledTimes(1)
    expect(() => sessionCollector({ adapter: {} })).toThrow('must have a read function')
  })
})
