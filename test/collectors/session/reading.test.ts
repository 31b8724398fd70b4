import { Hono } from 'hono'
import { MemoryStore, sessionMiddleware } from 'hono-sessions'
import { describe, expect, test } from 'vitest'
import { sessionCollector } from '../../../collectors/session/index.ts'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { LIBRARIES, posting, shop, visitor } from './shop.ts'

const entryOf = (profile) => profile.entries.find(({ name }) => name === 'session')

test('the id of hono-sessions is masked, though its cookie is encrypted', async () => {
  const app = lanternApp()
    .use(sessionMiddleware({ store: new MemoryStore(), encryptionKey: 'k'.repeat(32) }))
    .get('/', (c) => c.text(c.get('session').getCache()._id))
  const site = await serveApp(app)
  const response = await site.fetch('/')
  const id = await response.text()
  expect(id).toHaveLength(36)
  expect(JSON.stringify(await site.profileOf(response))).not.toContain(id)
})

describe.each(Object.keys(LIBRARIES))('%s', (library) => {
  test('cookies, flashes and store calls are the same with and without Lantern', async () => {
    const flashes = library.startsWith('hono-sessions')
      ? ['/flash', '/idle', '/notice', '/notice']
      : []
    async function story(profiled) {
      const { app, calls } = shop(library, { profiled })
      const site = await serveApp(app)
      const user = visitor(site)
      const seen = []
      const steps = ['/idle', '/load', '/save', '/idle', ...flashes, '/load', '/end', '/load']
      for (const path of steps) {
        // The library saves when its time of access has moved on, which is in milliseconds.
        const now = Date.now()
        await expect.poll(() => Date.now(), { interval: 1 }).toBeGreaterThan(now)
        const response = await user.send(path, path === '/save' ? posting({ a: 1 }) : {})
        const cookies = response.headers.getSetCookie().map((it) => it.replace(/=[^;]+/, '=…'))
        if (profiled) await site.profileOf(response)
        seen.push({ path, body: await response.text(), cookies, calls: calls.splice(0) })
      }
      return seen
    }
    const bare = await story(false)
    expect(bare.some(({ cookies }) => cookies.length > 0)).toBe(true)
    expect(await story(true)).toEqual(bare)
  })

  test('shows the data, and what each request changed', async () => {
    const user = visitor(await serveApp(shop(library).app))
    const first = await user.profile(
      '/save',
      posting({ n: 0, cart: [1], apiToken: 'first-canary' }),
    )
    expect(first.collectors.session).toMatchObject({
      count: 3,
      changeCount: 3,
      before: { data: {} },
    })

    const second = await user.profile(
      '/save',
      posting({ n: '0', cart: [1], apiToken: 'next-canary' }),
    )
    expect(second.collectors.session).toMatchObject({
      status: 'active',
      library: library.split(' ')[0],
      data: { n: '0', cart: [1], apiToken: '[masked]' },
      before: { data: { n: 0 } },
      changes: [
        { area: 'data', name: 'n', kind: 'changed' },
        { area: 'data', name: 'apiToken', kind: 'changed' },
      ],
    })
    expect(JSON.stringify(second.collectors.session)).not.toContain('canary')
    expect((await user.profile('/load')).collectors.session).toMatchObject({
      changes: [],
      before: null,
    })

    const ended = await user.profile('/end')
    expect(ended.collectors.session).toMatchObject({
      status: 'destroyed',
      changeCount: 3,
      data: {},
    })
  })

  test('no session differs from an empty one', async () => {
    const user = visitor(await serveApp(shop(library).app))
    const none = await user.profile('/outside')
    expect(none.collectors.session).toEqual({ status: 'none' })
    expect(entryOf(none)).toBeUndefined()
    const empty = await user.profile('/load')
    expect(empty.collectors.session).toMatchObject({ status: 'active', data: {} })
    expect(entryOf(empty).value).toBe(0)
  })
})

test('a flash shows while it waits, and as a change when it is read', async () => {
  const user = visitor(await serveApp(shop('hono-sessions on the server').app))
  await user.send('/flash')
  expect((await user.profile('/idle')).collectors.session.flash).toEqual({ notice: 'Saved!' })
  expect((await user.profile('/notice')).collectors.session).toMatchObject({
    before: { flash: { notice: 'Saved!' } },
    flashCount: 0,
    changes: [{ area: 'flash', name: 'notice', kind: 'removed' }],
  })
})

test('a change made in place is seen', async () => {
  const { app } = shop('hono-sessions on the server')
  app.get('/push', (c) => c.json(c.get('session').get('cart').push(2)))
  const user = visitor(await serveApp(app))
  await user.send('/save', posting({ cart: [1] }))
  expect((await user.profile('/push')).collectors.session).toMatchObject({
    before: { data: { cart: [1] } },
    data: { cart: [1, 2] },
    changeCount: 1,
  })
})

test('@hono/session: one that the app never loaded stays unloaded', async () => {
  const user = visitor(await serveApp(shop('@hono/session on the server').app))
  const profile = await user.profile('/idle')
  expect(profile.collectors.session).toMatchObject({ status: 'unloaded', changes: null })
  expect(entryOf(profile).value).toBe('unread')
})

test.each([
  ['@hono/session in a cookie', { a: 1, b: 2 }],
  ['@hono/session on the server', { b: 2 }],
])('%s: shows what an update really leaves', async (library, left) => {
  const { app } = shop(library)
  app.get('/replace', async (c) => c.json((await c.get('session').update({ b: 2 })) ?? null))
  const user = visitor(await serveApp(app))
  await user.send('/save', posting({ a: 1 }))
  expect((await user.profile('/replace')).collectors.session.data).toEqual(left)
  expect(await user.json('/load')).toEqual(left)
})

test('a cookie that a browser would drop is flagged', async () => {
  const user = visitor(await serveApp(shop('hono-sessions in a cookie').app))
  const profile = await user.profile('/save', posting({ essay: 'x'.repeat(5000) }))
  expect(profile.collectors.session.oversized).toBe('session')
  expect(entryOf(profile).status).toBe('warn')
})

test.each([['text'], [{ user: 1 }], [{ getCache: () => ({}), set() {}, flash() {}, forget() {} }]])(
  'another variable named session is left alone: %j',
  async (value) => {
    const app = lanternApp({ collectors: { session: sessionCollector() } })
    app.route(
      '/',
      new Hono().get('/', (c) => c.json(c.set('session', value) ?? null)),
    )
    const profile = await (await serveApp(app)).profile('/')
    expect([profile.collectors.session, profile.errors]).toEqual([{ status: 'none' }, []])
  },
)

test("a session's secret is masked wherever else it turns up", async () => {
  const { app } = shop('hono-sessions in a cookie')
  app.get('/form', (c) => c.html(`<input value="${c.get('session').get('csrf')}">`))
  const user = visitor(await serveApp(app))
  await user.send('/save', posting({ csrf: 'a-long-enough-canary' }))
  const profile = JSON.stringify(await user.profile('/form'))
  expect([profile.includes('<input'), profile.includes('canary')]).toEqual([true, false])
})

test('so is one inside a value', async () => {
  const { app } = shop('hono-sessions in a cookie')
  app.get('/show', (c) => c.text(`It is ${c.get('session').get('user').accessToken}.`))
  const user = visitor(await serveApp(app))
  await user.send('/save', posting({ user: { accessToken: 'canary-0123456789' } }))
  expect(JSON.stringify(await user.profile('/show'))).toContain('It is [masked].')
})
