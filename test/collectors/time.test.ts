import { Hono } from 'hono'
import { LinearRouter } from 'hono/router/linear-router'
import { PatternRouter } from 'hono/router/pattern-router'
import { RegExpRouter } from 'hono/router/reg-exp-router'
import { TrieRouter } from 'hono/router/trie-router'
import { measure } from 'hono-lantern'
import { expect, test, vi } from 'vitest'
import { gate, lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

function work(ms) {
  const until = performance.now() + ms
  while (performance.now() < until);
}

const withChain = (app) =>
  app
    .use(async function outer(_, next) {
      work(4)
      await next()
      work(4)
    })
    .get('/', function home(c) {
      return measure('build', () => {
        work(12)
        return c.text('hi')
      })
    })

test.each([undefined, RegExpRouter, TrieRouter, LinearRouter, PatternRouter])(
  'own times add up on router %#',
  async (Router) => {
    const app = withChain(new Hono(Router && { router: new Router() }).use(testLantern()))
    const site = await serveApp(app)
    await site.profile('/')
    const { steps, spans, totalMs } = (await site.profile('/')).collectors.time
    const [, outer, home] = steps
    expect(steps.map(({ name }) => name)).toEqual(['lantern', 'outer', 'home'])
    expect(outer.ownMs).toBeGreaterThanOrEqual(8)
    expect(spans[0].durationMs).toBeGreaterThanOrEqual(12)
    expect(home.ownMs).toBeCloseTo(home.durationMs - spans[0].durationMs, 1)
    expect(outer.ownMs + home.ownMs).toBeLessThanOrEqual(outer.durationMs + 0.01)
    expect(outer.durationMs).toBeLessThanOrEqual(totalMs)
    expect(spans).toMatchObject([{ name: 'build', category: 'measure' }])
    expect(spans[0].startMs).toBeGreaterThanOrEqual(home.startMs)
  },
)

test('where handlers cannot be wrapped they are listed, and the app still works', async () => {
  const router = new TrieRouter()
  const add = router.add.bind(router)
  router.add = (method, path, entry) => add(method, path, Object.freeze(entry))
  const profile = await (
    await serveApp(withChain(new Hono({ router }).use(testLantern())))
  ).profile('/')
  expect(profile).toMatchObject({ status: 200, route: '/', errors: [] })
  expect(profile.collectors.time.steps.map(({ name, startMs }) => [name, startMs])).toEqual([
    ['lantern', null],
    ['outer', null],
    ['home', null],
  ])
})

test('measure returns and throws what its function does, and runs no thenable', async () => {
  // biome-ignore lint/suspicious/noThenProperty: query builders are such objects
  const lazy = { then: vi.fn() }
  const app = lanternApp().get('/', async (c) => {
    expect(measure('lazy', () => lazy)).toBe(lazy)
    expect(() => measure('throws', () => JSON.parse('{'))).toThrow(SyntaxError)
    await expect(measure('rejects', () => Promise.reject(new Error('no')))).rejects.toThrow('no')
    return c.text(await measure('async', async () => 'value'))
  })
  const { collectors } = await (await serveApp(app)).profile('/')
  expect(collectors.request.response.body.text).toBe('value')
  expect(collectors.time.spans.map(({ name }) => name)).toEqual([
    'lazy',
    'throws',
    'rejects',
    'async',
  ])
  expect(lazy.then).not.toHaveBeenCalled()
  expect(measure('outside', () => 1)).toBe(1)
})

test('overlapping requests are counted', async () => {
  const [entered, released] = [gate(), gate()]
  const app = lanternApp().get('/long', async (c) => {
    entered.open()
    await released.opened
    return c.text('long')
  })
  const site = await serveApp(app)
  const overlapping = async (path) => (await site.profile(path)).collectors.time.overlapping
  const long = overlapping('/long')
  await entered.opened
  expect([await overlapping('/a'), await overlapping('/b')]).toEqual([1, 1])
  released.open()
  expect([await long, await overlapping('/c')]).toEqual([2, 0])
})
