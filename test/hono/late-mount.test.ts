import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { RegExpRouter } from 'hono/router/reg-exp-router'
import { Hono as TinyHono } from 'hono/tiny'
import { describe, expect, test } from 'vitest'
import { serveProfiled } from '../mvc/harness.ts'
import { testLantern, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'
import { COPIES } from './copies.ts'

const ok = (c) => c.text('ok')
let count = 0

/** The same line is never printed twice, so each app gets a path of its own. */
const freshPath = () => `/albums${count++}`

const advice = (path) =>
  `Lantern was added after routes such as GET ${path}, so their requests are not recorded. Move app.use(lantern()) above your routes, right after new Hono().`

const settingsOf = async (site) => (await site.fetch('/_lantern/api/settings')).json()

describe('added after the routes', () => {
  test.each([
    ['the default router', async () => new Hono()],
    ['hono/tiny', async () => new TinyHono()],
    ['a router of its choice', async () => new Hono({ router: new RegExpRouter() })],
    ...COPIES.filter(([name]) => name.includes('CommonJS')).map(([name, load]) => [
      name,
      async () => new (await load()).Hono(),
    ]),
  ])('one line says what to change, though no request reaches us: %s', async (_, newApp) => {
    const warnings = watchWarnings()
    const path = freshPath()
    const site = await serveApp((await newApp()).get(path, ok).use(testLantern()))
    expect(await (await site.fetch(path)).text()).toBe('ok')
    expect(warnings()).toEqual([`[lantern] ${advice(path)}`])
    await site.fetch(path)
    expect((await settingsOf(site)).lateMount).toBe(advice(path))
    expect(warnings()).toHaveLength(1)
  })

  test.each([
    ['a catch-all follows', (app) => app.use(testLantern()).get('*', ok)],
    ['middleware follows', (app) => app.use(testLantern()).use(cors())],
    ['fewer routes follow', (app) => app.post('/a', ok).use(testLantern()).get('/b', ok)],
    ['it is in a sub-app', (app) => app.route('/', new Hono().use(testLantern()).onError(ok))],
    [
      'the app has wrapped it',
      (app) => {
        const middleware = testLantern()
        app.use((c, next) => middleware(c, next))
      },
    ],
  ])('also when %s', async (_, finish) => {
    const warnings = watchWarnings()
    const path = freshPath()
    const app = new Hono().get(path, ok)
    finish(app)
    await (await serveApp(app)).fetch('/missing')
    expect(warnings()).toEqual([`[lantern] ${advice(path)}`])
  })
})

test.each([
  ['middleware', (app) => app.use(cors()).use(testLantern())],
  ['health routes', (app) => app.get('/healthz', ok).get('/api/ready', ok).use(testLantern())],
  ['one route of any name', (app) => app.get('/check', ok).use(testLantern()).get('/', ok)],
  ['routes outside its path', (app) => app.get('/shop', ok).use('/admin/*', testLantern())],
  [
    'routes that another one records',
    (app) => app.use(testLantern()).get('/x', ok).use(testLantern()),
  ],
  ['routes, if it is off', (app) => app.get('/off', ok).use(testLantern({ enabled: false }))],
])('nothing is said of %s before it', async (_, build) => {
  const warnings = watchWarnings()
  const site = await serveApp(build(new Hono()))
  await site.fetch('/admin/missing')
  expect(warnings()).toEqual([])
})

test('nothing is said of an app that the MVC module puts it in front of', async () => {
  const warnings = watchWarnings()
  const app = new Hono().get('/one', ok).get('/two', ok).get('/three', ok)
  const { site } = await serveProfiled({}, { app })
  expect((await site.profile('/one')).status).toBe(200)
  expect([warnings(), (await settingsOf(site)).lateMount]).toEqual([[], undefined])
})

test('closing puts the routers back', async () => {
  const { add } = RegExpRouter.prototype
  const [first, second] = [testLantern(), testLantern()]
  await first.close()
  await first.close()
  expect(RegExpRouter.prototype.add).not.toBe(add)
  await second.close()
  expect(RegExpRouter.prototype.add).toBe(add)
})
