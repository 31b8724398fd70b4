import { Hono } from 'hono'
import { describe, expect, test } from 'vitest'
import { defineCollector } from '../../src/authoring/index.ts'
import { serveProfiled, shop } from './harness.ts'

const STAGES = /^(route|dispatch|render|finish)/
const seen = defineCollector({
  name: 'seen',
  start: () => [],
  on: {
    '*': ({ name, error }, names) =>
      STAGES.test(name) && names.push(error ? `${name}:${error}` : name),
  },
  collect: (_c, names) => names.join(' '),
})
const config = { lantern: { collectors: { seen } } }

async function outcome(site, path) {
  const { status, collectors } = await site.profile(path)
  return [status, collectors.seen]
}

const failed = (kind) => `route dispatch dispatch.error:${kind} render finish`

describe('collectors get each event once', () => {
  test.each([
    ['/album', 200, 'route dispatch render finish'],
    ['/album/raw', 202, 'route dispatch finish'],
    ['/album/onward', 200, 'route dispatch render finish'],
    ['/album/loop', 500, failed('exception')],
    ['/album/crash', 500, failed('exception')],
    ['/album/throw-text', 500, failed('exception')],
    ['/album/forbidden', 403, failed('exception')],
    ['/album/gone', 404, 'route dispatch finish'],
    ['/album/nothing', 404, failed('controller-cannot-dispatch')],
    ['/any/nobody', 404, failed('controller-not-found')],
    ['/any/odd', 404, failed('controller-invalid')],
    ['/nowhere', 404, 'route dispatch.error:router-no-match render finish'],
    ['/album/viewless', 500, 'route dispatch render.error render finish'],
    ['/album/broken-view', 500, 'route dispatch render.error render finish'],
  ])('for %s', async (path, ...expected) => {
    const { site } = await serveProfiled(config)
    expect(await outcome(site, path)).toEqual(expected)
  })

  test.each([
    ['route', 'route finish', 'route dispatch.error:exception render finish'],
    ['dispatch', 'route dispatch finish', failed('exception')],
    ['render', 'route dispatch render finish', 'route dispatch render.error render finish'],
    [
      'finish',
      'route dispatch render finish',
      'route dispatch render dispatch.error:exception finish',
    ],
  ])('when a listener on %s answers or throws', async (stage, answered, threw) => {
    const { site, events } = await serveProfiled(config)
    const detach = events.on(stage, () => new Response('mine', { status: 418 }))
    expect(await outcome(site, '/album')).toEqual([418, answered])
    detach()
    events.on(stage, () => Promise.reject(new Error('no')))
    expect(await outcome(site, '/album')).toEqual([500, threw])
  })

  test('for plain Hono routes and middleware beside the layer', async () => {
    const plain = {
      name: 'plain',
      onBootstrap({ app }) {
        app.use('/album/raw', async (c, _next) => c.text('stop', 401))
        app.use('/hidden', async (c, _next) => c.notFound())
        app.get('/plain', (c) => c.text('plain'))
        app.get('/declined', (c) => c.notFound())
      },
    }
    const { site } = await serveProfiled(config, { modules: [shop, plain] })
    expect(await outcome(site, '/plain')).toEqual([200, 'route dispatch finish'])
    expect(await outcome(site, '/album/raw')).toEqual([401, 'route dispatch finish'])
    expect(await outcome(site, '/declined')).toEqual([404, failed('router-no-match')])
    expect(await outcome(site, '/hidden')).toEqual([
      404,
      'route dispatch.error:router-no-match render finish',
    ])
  })

  test("on the user's own app, also when nothing matches", async () => {
    const { site } = await serveProfiled(config, { app: new Hono() })
    expect(await outcome(site, '/album')).toEqual([200, 'route dispatch render finish'])
    expect(await outcome(site, '/nowhere')).toEqual([404, 'route dispatch finish'])
  })
})

test('the request collector gets the route name, controller, action and views', async () => {
  const { site } = await serveProfiled()
  const profile = await site.profile('/album/show_image/3')
  expect(profile.route).toBe('/album/show-image/:id')
  expect(profile.collectors.request).toMatchObject({
    routeName: 'album',
    controller: 'album',
    action: 'show-image',
    params: { id: '3' },
    views: [{ name: 'album/show-image', variables: { id: '3' } }, { name: 'layout' }],
  })
  expect((await site.profile('/nowhere')).route).toBeNull()
})
