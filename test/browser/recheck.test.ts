import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { streamSSE } from 'hono/streaming'
import { recordQuery } from 'hono-lantern'
import { timeCollector } from 'hono-lantern/collectors'
import { MemoryStore, sessionMiddleware } from 'hono-sessions'
import { expect, onTestFinished, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { startLibrary } from '../examples/story.ts'
import { startServer } from '../runtimes/server.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { freePort } from '../support/free-port.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations } from '../support/toolbar.ts'
import { serveFrontEnd, serveWithDevServer } from '../support/vite.ts'
import { button, pageOf, visit } from './fixtures/shop.ts'

const newPage = useBrowser()

const toggle = (page) => page.getByRole('switch', { name: 'Recheck on restart' })
const summary = (page) => page.locator('[data-recheck]')
const inBar = (page) => page.locator('.recheck-results > .item .what')
const call = (page, url, init?) =>
  page.evaluate(([url, init]) => fetch(url, init).then((reply) => reply.text()), [url, init])

const stored = (page) =>
  page.evaluate(() => JSON.parse(sessionStorage['lantern:recheck-1'] ?? '{}').tab)
const watches = (page, count) =>
  expect.poll(async () => (await stored(page))?.checks.length).toBe(count)

async function switchOn(page, count) {
  await toggle(page).click()
  await watches(page, count)
}

/** Runs `restart`, waits for the recheck, and gives the lines of the card: its headline, then its rows. */
async function reportAfter(page, restart) {
  const { checkedAt } = await stored(page)
  await restart()
  await expect
    .poll(async () => (await stored(page)).checkedAt, { timeout: 45_000 })
    .toBeGreaterThan(checkedAt)
  await page.locator('[data-recheck]:not([data-recheck="running"])').click()
  const card = page.getByRole('group', { name: 'What the last edit changed' })
  await card.waitFor()
  const lines = await card.locator('> b, .what').allTextContents()
  await summary(page).click()
  return lines
}

/** Serves `build(isEdited)`. `reload` swaps the app inside the running server, as a hot reload does. */
async function serveReloadable(build) {
  let app = build(false)
  const resent = []
  const site = await serveApp({
    fetch(request, env) {
      const { pathname } = new URL(request.url)
      if (request.headers.has('x-lantern-replay')) resent.push(`${request.method} ${pathname}`)
      return app.fetch(request, env)
    },
  })
  const reload = (isEdited) => () => {
    app = build(isEdited)
  }
  return { ...site, resent, reload }
}

test('break routes, restart, see it reported, fix them, see it clear', {
  timeout: 240_000,
}, async () => {
  const app = await startLibrary()
  onTestFinished(app.stop)
  const page = await visit(await newPage(), `${app.url}/albums`)
  expect(await toggle(page).isChecked()).toBe(false)
  await switchOn(page, 3)

  const report = await reportAfter(page, () => app.save(app.broken))
  const line = (text) => app.broken.split('\n').findIndex((it) => it.includes(text)) + 1
  expect(report).toEqual([
    'Rechecked 3 requests: 3 changed',
    expect.stringMatching(
      `^Worse: /queue: 200 → 500, new TypeError: .* at albums.ts:${line('queue.songs')}$`,
    ),
    `Worse: /albums: 2 → 26 queries, new N+1 at albums.ts:${line('artists where')}`,
    'Worse: /me: lost the field email',
  ])
  await inBar(page).click()
  await page.locator('[data-headline]', { hasText: 'Status 200 → 500' }).waitFor()
  await summary(page).click()
  expect(await axeViolations(page)).toEqual([])
  await page.locator('.recheck-row', { hasText: '/albums' }).click()
  await page.locator('[data-headline]', { hasText: '2 queries → 26' }).waitFor()
  expect(await page.locator('.item.requests b').innerText()).toBe('+2')

  // Neither the user's own run of the broken code nor another restart makes it the baseline.
  await page.reload()
  await inBar(page).waitFor()
  expect(await reportAfter(page, () => app.save(`${app.broken}// A comment\n`))).toEqual(report)

  expect(await reportAfter(page, () => app.save(app.healthy))).toEqual([
    'Rechecked 3 requests: no change',
  ])
  expect(await inBar(page).count()).toBe(0)
})

/** Its history is in memory, so a reload loses it. */
const hotSource = (user) => `import { Hono } from 'hono'
import { lantern, memoryStore } from 'hono-lantern'
export const app = new Hono()
  .use(lantern({ store: memoryStore() }))
  .get('/me', (c) => c.json(${user}))
  .get('/', (c) => c.html(\`${pageOf('<script>fetch("/me").then((it) => it.text())</script>')}\`))
`

const HOT_SERVERS = {
  async 'bun --hot'(folder) {
    const main = `import { app } from './app.ts'
const { port } = Bun.serve({ fetch: app.fetch, hostname: '127.0.0.1', port: ${await freePort()} })
console.log('listening on ' + port)`
    writeFileSync(join(folder, 'main.ts'), main)
    writeFileSync(join(folder, 'tsconfig.json'), '{ "extends": "../../tsconfig.json" }')
    return (await startServer({ folder }, [findRuntime('bun'), '--hot', 'main.ts'])).url
  },
  async "Hono's Vite dev server"(root) {
    // With some versions of Vite the plugin reloads the page, and with others not. Both are tried.
    let edits = 0
    const handleHotUpdate = ({ server }) => {
      if (edits++ === 0) server.hot.send({ type: 'full-reload' })
      return []
    }
    return serveWithDevServer(root, { export: 'app', handleHotUpdate })
  },
}

test.each(Object.keys(HOT_SERVERS))('a hot reload is rechecked under %s', async (name) => {
  const folder = scratchFolder()
  const save = (user) => () => writeFileSync(join(folder, 'app.ts'), hotSource(user))
  save('{ id: 1, email: "a" }')()
  const page = await visit(await newPage(), await HOT_SERVERS[name](folder))
  await switchOn(page, 2)
  const firstEdit = () =>
    Promise.all([name.includes('Vite') && page.waitForEvent('load'), save('{ id: 2 }')()])

  expect(await reportAfter(page, firstEdit)).toEqual([
    'Rechecked 2 requests: 1 changed',
    'Worse: /me: lost the field email',
  ])
  await inBar(page).click()
  await page.locator('.verdict.warn [data-headline]', { hasText: 'lost the field email' }).waitFor()
  expect(await reportAfter(page, save('{ id: 3, email: "b" }'))).toEqual([
    'Rechecked 2 requests: no change',
  ])
})

function api(isEdited, options = {}) {
  // On a busy machine any call can be slow, and would then be sent twice.
  const collectors = { time: timeCollector({ slowMs: Infinity }) }
  const app = lanternApp({ collectors, ...options }).use(
    cors({ origin: (origin) => origin, credentials: true }),
  )
  let isCold = true
  app.get('/cached', (c) => {
    if (isCold) recordQuery({ sql: 'select 1', durationMs: 1 })
    isCold = false
    return c.json({ at: Date.now() })
  })
  app.get('/me', (c) => c.json({}, isEdited ? 500 : 200))
  app.get('/events', (c) => streamSSE(c, (stream) => stream.writeSSE({ data: 'one' })))
  app.get('/private', (c) => c.json({}, c.req.header('authorization') ? 200 : 401))
  app.all('/rows/:id', (c) => c.json({}))
  return app.get('/', (c) => c.html(pageOf('<h1>Shop</h1>')))
}

test('it sends only what is safe, says what it left out, and takes a reconnect for no restart', async () => {
  const site = await serveReloadable(api)
  const page = await newPage()
  const sockets = []
  await page.routeWebSocket(/_lantern/, (socket) => sockets.push(socket.connectToServer()))
  const scripts = new Set()
  page.on('request', (sent) => sent.url().includes('/assets/') && scripts.add(sent.url()))
  await visit(page, site.url)
  for (const path of ['/cached', '/cached', '/events']) await call(page, path)
  await call(page, '/private', { headers: { authorization: 'Bearer abcdefghijklmnop' } })
  for (const method of ['POST', 'DELETE', 'HEAD']) await call(page, '/rows/1', { method })
  const loadedWhileOff = scripts.size
  await switchOn(page, 5)
  expect(scripts.size).toBeGreaterThan(loadedWhileOff)

  await sockets[0].close()
  await expect.poll(() => sockets.length).toBe(2)
  await call(page, '/me')
  await watches(page, 6)
  expect([site.resent, (await stored(page)).checkedAt]).toEqual([[], 0])

  expect(await reportAfter(page, site.reload(false))).toEqual([
    'Rechecked 4 requests: no change',
    '/private was not rechecked: it needs its authorization header, which is masked. Give it to Replay once.',
    '/events was not rechecked: it is a stream.',
  ])
  // The first run filled the cache, so it was sent once more.
  expect(site.resent).toEqual(['GET /', 'GET /me', 'HEAD /rows/1', 'GET /cached', 'GET /cached'])

  for (let id = 1; id <= 20; id++) await call(page, `/rows/${id}`)
  await expect.poll(async () => (await stored(page)).omitted).toBe(6)
  site.resent.length = 0
  expect(await reportAfter(page, site.reload(true))).toContain('Worse: /me: 200 → 500')
  expect(new Set(site.resent).size).toBe(18)

  const viewport = page.viewportSize()
  await page.setViewportSize({ width: 390, height: 700 })
  await expect
    .poll(() => page.locator('.bar').evaluate((bar) => bar.scrollWidth - bar.clientWidth))
    .toBe(0)
  await page.setViewportSize(viewport)

  await button(page, 'Collapse the toolbar').click()
  await page.locator('.collapsed .item.error').click()
  await summary(page).click()
  await page.getByText('6 more left out').waitFor()
  await button(page, 'Dismiss /me').click()
  await page.keyboard.press('Escape')
  await button(page, 'Recheck now').waitFor({ state: 'detached' })
  expect(await reportAfter(page, site.reload(true))).toContain('Rechecked 18 requests: no change')

  await toggle(page).click()
  await watches(page, 0)
  await visit(page, site.url)
  expect(await toggle(page).isChecked()).toBe(false)
})

test('a session that the restart ended is not a regression, and a dropped connection is', async () => {
  const site = await serveReloadable((isEdited) => {
    const app = lanternApp().use('/account/*', sessionMiddleware({ store: new MemoryStore() }))
    app.post('/account/login', (c) => c.json(c.get('session').set('user', 'ada') ?? {}))
    app.get('/account/me', (c) => c.json({}, c.get('session').get('user') ? 200 : 401))
    app.get('/drop', (c) => {
      if (isEdited) c.env.incoming.socket.destroy()
      return c.json({})
    })
    return app.get('/', (c) => c.html(pageOf('')))
  })
  const page = await visit(await newPage(), site.url)
  await call(page, '/account/login', { method: 'POST' })
  for (const path of ['/account/me', '/drop']) await call(page, path)
  await switchOn(page, 3)
  expect(await reportAfter(page, site.reload(true))).toEqual([
    'Rechecked 2 requests: 1 changed',
    'Worse: /drop: 200 → no answer',
    '/account/me was not rechecked: its session has ended. Sign in again.',
  ])

  // A regression follows the user to another page, and can be rechecked without a restart.
  await visit(page, `${site.url}/?other`)
  await watches(page, 2)
  async function recheckNow() {
    await summary(page).click()
    await button(page, 'Recheck now').click()
    await summary(page).click()
  }
  expect(await reportAfter(page, recheckNow)).toEqual([
    'Rechecked 2 requests: 1 changed',
    'Worse: /drop: 200 → no answer',
  ])
})

test('it shows no plain tick beside a call that has been fixed, or while the server is down', async () => {
  const site = await serveReloadable((isEdited) => api(!isEdited))
  const page = await visit(await newPage(), site.url)
  await call(page, '/me')
  await switchOn(page, 2)
  await reportAfter(page, site.reload(true))
  await reportAfter(page, site.reload(true))
  await page.locator('[data-recheck="fixed"]', { hasText: 'Fixed: reload the page' }).waitFor()
  await site.close()
  await page.locator('[data-recheck="down"]', { hasText: 'No server' }).waitFor()
})

const FRONT_ENDS = {
  async 'the Vite plugin'() {
    const site = await serveReloadable(api)
    return { site, url: (await serveFrontEnd({ server: site.url })).url }
  },
  async 'a script tag'() {
    const front = new Hono().get('/', (c) =>
      c.html(pageOf(`<script type="module" src="${site.url}/_lantern/assets/toolbar"></script>`)),
    )
    const { url } = await serveApp(front)
    const site = await serveReloadable((isEdited) => api(isEdited, { allow: { origins: [url] } }))
    return { site, url }
  },
}

test.each(Object.keys(FRONT_ENDS))('with %s each tab rechecks its own calls', async (name) => {
  const { site, url } = await FRONT_ENDS[name]()
  const page = await newPage()
  const otherTab = await page.context().newPage()
  for (const [tab, path] of [
    [page, '/me'],
    [otherTab, '/rows/1'],
  ]) {
    await tab.goto(url)
    await tab.locator('[data-connection="Live"]').waitFor()
    await call(tab, site.url + path)
  }
  await switchOn(page, 1)
  await watches(otherTab, 1)

  expect(await reportAfter(page, site.reload(true))).toEqual([
    'Rechecked 1 request: 1 changed',
    'Worse: /me: 200 → 500',
  ])
  await otherTab.locator('[data-recheck="same"]').waitFor()
  expect(site.resent.sort()).toEqual(['GET /me', 'GET /rows/1'])
  for (const tab of [page, otherTab]) {
    expect(await tab.locator('.view').innerText()).toMatch(/^(This view\s+)?1 call · 0 queries/)
    expect(await tab.locator('[data-entry="request"]').innerText()).toContain('200')
  }
})
