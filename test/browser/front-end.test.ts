import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Hono } from 'hono'
import { getCookie, setCookie } from 'hono/cookie'
import { cors } from 'hono/cors'
import { recordQuery } from 'hono-lantern'
import { timeCollector } from 'hono-lantern/collectors'
import { CookieStore, sessionMiddleware } from 'hono-sessions'
import { expect, test } from 'vitest'
import { lanternApp, testLantern } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { listen, serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { serveFrontEnd } from '../support/vite.ts'
import { button, listed, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const CORS = { origin: (origin) => origin, credentials: true, allowHeaders: ['content-type'] }

function albumsApi(options = {}) {
  // On a busy machine any call can be slow, which would count as trouble.
  const collectors = { time: timeCollector({ slowMs: Infinity }) }
  const app = lanternApp({ collectors, ...options }).use(
    cors({ ...CORS, allowMethods: ['GET', 'POST'] }),
  )
  app.use(sessionMiddleware({ store: new CookieStore(), encryptionKey: 'k'.repeat(32) }))
  app.get('/login', (c) => {
    setCookie(c, 'who', 'ada')
    c.get('session').set('theme', 'light')
    return c.json({})
  })
  app.get('/me', (c) => c.json({ who: getCookie(c, 'who'), theme: c.get('session').get('theme') }))
  app.all('/albums/:id', async (c) => {
    recordQuery({ sql: 'select 1', durationMs: 1 })
    return c.json({ sent: await c.req.text() })
  })
  return app.get('/broken', () => {
    throw new Error('Broken')
  })
}

/** `call(path, body?)` in the page fetches from the API. */
const client = (api) => `globalThis.call = (path, body) =>
  fetch('${api}' + path, {
    credentials: 'include',
    ...(body && { method: 'POST', body, headers: { 'content-type': 'application/json' } }),
  }).then((reply) => reply.text())`

const call = (page, path) => page.evaluate((path) => globalThis.call(path), path)
const entry = (page, name) => page.locator(`[data-entry="${name}"]`)
const shows = (page, name, text) => entry(page, name).filter({ hasText: text }).waitFor()
const connection = (page, name) => page.locator(`[data-connection="${name}"]`).waitFor()

async function open(url) {
  const page = await newPage()
  await page.goto(url)
  await connection(page, 'Live')
  return page
}

async function serveTaggedPage(apiFor) {
  const front = new Hono()
  let api
  front.get('*', (c) => {
    const tag = `<script type="module" src="${api.url}/_lantern/assets/toolbar"></script>`
    return c.html(pageOf(`<script>${client(api.url)}</script>`, tag))
  })
  const { url } = await serveApp(front)
  api = await serveApp(apiFor(url))
  return url
}

const SET_UPS = {
  "Vite's proxy": async () => {
    const api = await serveApp(albumsApi())
    const rewrite = (path) => path.replace(/^\/api/, '')
    const proxy = { '/api': { target: api.url, changeOrigin: true, rewrite } }
    return (await serveFrontEnd({ server: api.url }, { proxy, main: client('/api') })).url
  },
  'Vite and CORS': async () => {
    const api = await serveApp(albumsApi())
    return (await serveFrontEnd({ server: api.url }, { main: client(api.url) })).url
  },
  'a script tag': () => serveTaggedPage((url) => albumsApi({ allow: { origins: [url] } })),
}

test.each(Object.keys(SET_UPS))(
  "with %s the bar shows this tab's calls, and replays and edits with its cookies",
  async (name) => {
    const url = await SET_UPS[name]()
    const [page, otherTab] = [await open(url), await open(url)]
    await page.getByText('No calls yet').waitFor()
    await call(page, '/login')
    await call(otherTab, '/albums/1')
    await call(page, '/me')
    await shows(page, 'request', '200 GET /me')
    await shows(page, 'view:total', '2 calls · 0 queries')

    await openPanel(page, 'request')
    const replayed = page.waitForResponse((reply) => reply.request().headers()['x-lantern-replay'])
    await button(page, 'Replay').click()
    const id = (await replayed).headers()['x-lantern-profile']
    await page.locator('[data-headline]').waitFor()
    await page.locator(`[data-profile="${id}"]`).click()
    await (await openPanel(page, 'request')).getByText('ada').first().waitFor()

    const session = await openPanel(page, 'session')
    await button(page, 'Edit session').click()
    await button(page, 'Edit theme').click()
    await session.getByLabel('Value as JSON').fill('"dark"')
    await button(page, 'Save').click()
    await session.getByText('Saved theme').waitFor()
    await expect.poll(() => call(page, '/me')).toContain('dark')
    expect(page.problems).toEqual([])
  },
)

test('a replay that the CORS middleware keeps from Lantern says what to change', async () => {
  const page = await open(
    await serveTaggedPage((url) =>
      new Hono()
        .use(cors(CORS))
        .use(testLantern({ allow: { origins: [url] } }))
        .get('/me', (c) => c.json({})),
    ),
  )
  await call(page, '/me')
  await openPanel(page, 'request')
  await button(page, 'Replay').click()
  await page.getByText('mount lantern() before cors()').waitFor()
})

test('a view has its total, keeps its failure, flags patterns and folds polls', async () => {
  const page = await open(await SET_UPS['Vite and CORS']())
  await call(page, '/broken')
  await call(page, '/albums/1')
  await shows(page, 'request', '200 GET /albums/:id')
  await shows(page, 'view:worst', '500 /broken')
  await shows(page, 'view:total', '2 calls · 1 query')

  await page.evaluate(async () => {
    history.pushState(null, '', '/next')
    await Promise.all(['1', '1', '2', '3', '4', '5'].map((body) => call('/albums/9', body)))
  })
  await shows(page, 'view:total', '6 calls · 6 queries')
  await shows(page, 'view:duplicate', '2× at once /albums/:id')
  await shows(page, 'view:per-row', '6× per row /albums/:id')
  expect(await entry(page, 'view:worst').count()).toBe(0)

  await page.evaluate(async () => {
    history.pushState(null, '', '/last')
    for (const path of ['/me', '/albums/1', '/me', '/me', '/me']) {
      await call(path)
      await new Promise((resolve) => setTimeout(resolve, 60))
    }
  })
  await entry(page, 'view:total').click()
  await button(page, /^3 polls, \d+ preflights? Show$/).waitFor()
  await shows(page, 'view:total', '2 calls')
  await shows(page, 'request', '/albums/:id')
  expect((await listed(page)).join()).not.toContain('OPTIONS')
  expect(await axeViolations(page)).toEqual([])
})

test('it says that the API is down, and outlives hot reloads and restarts of both servers', async () => {
  const first = await listen(albumsApi())
  await first.close()
  const main = (title) =>
    `${client(first.url)}; document.title = '${title}'; import.meta.hot.accept()`
  const front = await serveFrontEnd({ server: first.url }, { main: main('cold') })
  const page = await newPage()
  await page.goto(front.url)
  await page.getByText(`The API at ${first.url} cannot be reached.`).waitFor()

  const second = await listen(albumsApi(), { port: first.port })
  await connection(page, 'Live')
  await call(page, '/albums/1')
  writeFileSync(join(front.root, 'main.js'), main('hot'))
  await expect.poll(() => page.title()).toBe('hot')
  await shows(page, 'view:total', '1 call')

  await second.close()
  await connection(page, 'Offline')
  await serveApp(albumsApi(), { port: first.port })
  // The new server has not heard of this origin, so the call is found by its URL and time.
  await call(page, '/me')
  await shows(page, 'request', '/me')
  await shows(page, 'view:total', '2 calls')

  await Promise.all([page.waitForEvent('load'), front.vite.restart()])
  await connection(page, 'Live')
  await call(page, '/albums/2')
  await shows(page, 'view:total', '1 call')
  expect(await page.locator('lantern-toolbar').count()).toBe(1)
})

test("a page's 270 assets are folded away and counted, and a cached fetch is not counted", async () => {
  const site = await serveShop({ match: (c) => c.req.path !== '/favicon.ico' }, (app) => {
    const images = Array.from({ length: 270 }, (_, n) => `<img alt="" src="/covers/${n}">`)
    app.get('/gallery', (c) => c.html(pageOf(images.join(''))))
    app.get('/covers/:id', (c) => c.body('', 200, { 'content-type': 'image/png' }))
    app.get('/cached', (c) => c.json({}, 200, { 'cache-control': 'max-age=600' }))
  })
  const page = await visit(await newPage(), site.url)
  const get = (path) => page.evaluate((path) => fetch(path).then((reply) => reply.text()), path)
  await get('/cached')
  await page.getByText('+1').waitFor()
  await visit(page, `${site.url}/gallery`)
  await get('/cached')
  await get('/api/fresh')
  await openPanel(page, 'request')
  await expect
    .poll(async () => listed(page))
    .toEqual(['GET /gallery', '  GET /api/fresh', 'GET /', '  GET /cached'])
  expect(await page.locator('.item.requests').textContent()).toBe('Requests +1 270 assets Live')
  await button(page, '270 assets Show').click()
  await expect.poll(async () => (await listed(page)).length).toBe(274)
})

test('in a single-page app that Hono serves, the bar follows the calls once the router has moved', async () => {
  const page = await visit(await newPage(), (await serveShop()).url)
  await page.evaluate(() => {
    history.pushState(null, '', '/albums')
    return fetch('/api/albums').then((reply) => reply.text())
  })
  await shows(page, 'request', '200 GET /api/:name')
  await shows(page, 'view:total', '1 call')
})
