import { MASK } from 'hono-lantern'
import { expect, test } from 'vitest'
import { AlbumController, createShop, serveProfiled, shop } from '../mvc/harness.ts'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const mail = {
  name: 'mail',
  config: { mail: { host: 'a', password: 'pw', copies: ['x'] } },
  onBootstrap: ({ app }) => app.get('/plain', (c) => c.text('plain')),
}

test.each(['/album', '/plain'])(
  '%s shows the modules, and the source of each value',
  async (path) => {
    const { site } = await serveProfiled(
      { mail: { host: 'b', copies: ['y'] } },
      { modules: [shop, mail] },
    )
    const { config, application } = (await site.profile(path)).collectors.config
    expect(application.modules).toEqual(['lantern', 'strict', 'shop', 'mail'])
    expect(config.mail).toEqual({ host: 'b', password: MASK, copies: ['x', 'y'] })
    expect(application.sources.filter(({ path }) => path[0] === 'mail')).toEqual([
      { path: ['mail', 'host'], source: 'inline config', overrides: ['module mail'] },
      { path: ['mail', 'password'], source: 'module mail', overrides: [] },
      { path: ['mail', 'copies', '0'], source: 'module mail', overrides: [] },
      { path: ['mail', 'copies', '1'], source: 'inline config', overrides: [] },
    ])
  },
)

test('lists the services that this request built, and not those that it found ready', async () => {
  const { site } = await serveProfiled({
    container: {
      factories: { db: () => ({}), cart: (container) => [container.get('db')] },
      shared: { cart: false },
    },
    controllers: {
      factories: { album: (container) => container.get('cart') && new AlbumController() },
      shared: { album: false },
    },
  })
  const built = async () => (await site.profile('/album')).collectors.config.built
  expect(await built()).toMatchObject({
    count: 3,
    services: [
      { container: 'container', service: 'db', neededBy: 'cart', shared: true, failed: false },
      { container: 'container', service: 'cart', neededBy: 'album', shared: false },
      { container: 'controllers', service: 'album', neededBy: null },
    ],
  })
  expect((await built()).services.map(({ service }) => service)).toEqual(['cart', 'album'])
})

test('a large or cyclic ready service is shown by its surface', async () => {
  const pool = { rows: Array.from({ length: 5000 }, () => 'x'.repeat(500)) }
  pool.self = pool
  const { site } = await serveProfiled({ container: { services: { pool } } })
  const { config } = (await site.profile('/album')).collectors.config
  expect(config.container.services.pool.self).toEqual({ $type: 'cycle' })
  expect(JSON.stringify(config).length).toBeLessThan(10_000)
})

test('a lantern() of your own shows its config option beside the merged one', async () => {
  const { app } = await createShop({ theirs: 2 }, { app: lanternApp({ config: { mine: 1 } }) })
  const data = (await (await serveApp(app)).profile('/album')).collectors.config
  expect(data).toMatchObject({ config: { mine: 1 }, merged: { theirs: 2 } })
})
