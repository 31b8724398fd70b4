import fc from 'fast-check'
import { Hono } from 'hono'
import { createApplication } from 'hono-lantern/mvc'
import { expect, test } from 'vitest'

async function appWith(route, options = {}) {
  let url
  const echo = {
    dispatch(event) {
      url = event.url
      return event.c.json(event.match.params)
    },
  }
  const defaults = { controller: 'echo', ...route.defaults }
  const routes = { it: { ...route, defaults }, home: { path: '/', defaults } }
  const config = { routes, controllers: { services: { echo } } }
  const { app } = await createApplication({ config, ...options })
  const paramsOf = async (path, init?) => {
    const response = await app.request(path, init)
    return response.ok ? response.json() : response.status
  }
  return { app, paramsOf, url: (...args) => url(...args) }
}

const MEDIA = {
  path: '/media[/:action[/:id[/:subaction]]]',
  constraints: { id: /^\d+$/, subaction: 'small|large' },
  defaults: { action: 'index' },
}

test('a bracketed path is one Hono route for each length', async () => {
  const { app, paramsOf } = await appWith(MEDIA)
  expect(app.routes.map(({ path }) => path)).toHaveLength(5)
  expect(await paramsOf('/media')).toEqual({ controller: 'echo', action: 'index' })
  expect(await paramsOf('/media/show/7/large')).toMatchObject({ id: '7', subaction: 'large' })
  for (const path of ['/media/show/x', '/media/show/7/smaller', '/media/show/7/xlarge']) {
    expect(await paramsOf(path)).toBe(404)
  }
})

test('methods limit a route', async () => {
  const { paramsOf } = await appWith({ path: '/it', methods: ['post'] })
  expect(await paramsOf('/it')).toBe(404)
  expect(await paramsOf('/it', { method: 'POST' })).toEqual({ controller: 'echo' })
})

test('url() leaves out defaults at the end, and fills them in before a value', async () => {
  const { paramsOf, url } = await appWith(MEDIA)
  await paramsOf('/')
  expect(url('it', { action: 'index', id: undefined })).toBe('/media')
  expect(url('it', { id: 0 })).toBe('/media/index/0')
  expect(
    url('it', {}, { query: { a: [1, 2], b: null, c: 'x y' }, hash: 'top', absolute: true }),
  ).toBe('http://localhost/media?a=1&a=2&c=x+y#top')
  expect(() => url('it', { subaction: 'small' })).toThrow('needs a value for "id"')
  expect(() => url('it', { id: 'x' })).toThrow('needs "id" to match')
  expect(() => url('it', { action: '..' })).toThrow('cannot have ".."')
  expect(() => url('it', { page: 2 })).toThrow('has no parameter "page"')
  expect(() => url('hom')).toThrow('Did you mean "home"?')
})

test("url() knows the app's base path, and where it is mounted", async () => {
  const based = await appWith(MEDIA, { app: new Hono().basePath('/shop') })
  await based.paramsOf('/shop/media')
  expect([based.url('it'), based.url('home')]).toEqual(['/shop/media', '/shop'])
  const mounted = await appWith(MEDIA)
  await new Hono().route('/:tenant', mounted.app).request('/acme/media')
  expect(mounted.url('it', { id: 1 })).toBe('/acme/media/index/1')
})

test('any value comes back from the URL that is made of it', async () => {
  const { paramsOf, url } = await appWith({ path: '/it/:a[/:b]' })
  await paramsOf('/')
  const value = fc
    .oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'grapheme' }))
    .filter((text) => !/^\.\.?$/.test(text))
  const property = fc.asyncProperty(value, value, async (a, b) => {
    expect(await paramsOf(url('it', { a, b }))).toEqual({ controller: 'echo', a, b })
  })
  await fc.assert(property, { seed: 6, numRuns: 300 })
})

test.each([
  [{ path: 'album' }, 'starts with "/"'],
  [{ path: '/a[/:b' }, 'unbalanced brackets'],
  [{ path: '/a]' }, 'unbalanced brackets'],
  [{ path: '/feed[.:format]' }, 'not a whole segment'],
  [{ path: '/a/:id?' }, 'Write optional parts in brackets'],
  [{ path: '/a', constraints: { id: '1' } }, 'constrains "id", which its path lacks'],
  [{ path: '/:id', constraints: { id: '(' } }, 'bad constraint'],
  [{ path: '/:id', constraints: { id: /a/i } }, 'has flags'],
  [{ path: '/a', action: 'x' }, 'Put it under "defaults"'],
  [{ path: '/a', defaults: { controller: false } }, 'names no controller'],
])('%j is refused at start-up', async (route, message) => {
  await expect(appWith(route)).rejects.toThrow(message)
})
