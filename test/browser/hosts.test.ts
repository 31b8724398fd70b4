import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { createServer as createTlsServer } from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'
import { serveWithDevServer } from '../support/vite.ts'

const newPage = useBrowser()

/** Gathers what the page's sockets to Lantern receive, and its polls. */
function watchFeed(page) {
  const feed = { frames: [], polls: 0 }
  page.on('websocket', (socket) => {
    if (socket.url().endsWith('/_lantern/ws'))
      socket.on('framereceived', ({ payload }) => feed.frames.push(payload))
  })
  page.on('request', (sent) => {
    if (sent.url().includes('/api/changes')) feed.polls++
  })
  return feed
}

/** Serves the site under /shop with TLS, as a reverse proxy would. */
async function startProxy(site, { upgrades }) {
  const dir = scratchFolder()
  const make =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -keyout key -out cert'
  execFileSync('openssl', make.split(' '), { cwd: dir, stdio: 'ignore' })
  const forwarded = ({ headers, socket }) => ({
    ...headers,
    host: `127.0.0.1:${site.port}`,
    'x-forwarded-for': socket.remoteAddress,
    'x-forwarded-host': headers.host,
    'x-forwarded-proto': 'https',
  })
  const pathOf = ({ url }) => url.replace(/^\/shop/, '')
  const keys = { key: readFileSync(join(dir, 'key')), cert: readFileSync(join(dir, 'cert')) }
  const proxy = createTlsServer(keys, (incoming, outgoing) => {
    const { upgrade, connection, ...headers } = forwarded(incoming)
    const target = {
      host: '127.0.0.1',
      port: site.port,
      path: pathOf(incoming),
      method: incoming.method,
      headers,
    }
    const upstream = request(target, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    )
    incoming.pipe(upstream.on('error', () => outgoing.destroy()))
  })
  if (upgrades) {
    proxy.on('upgrade', (incoming, socket) => {
      const upstream = connect(site.port, '127.0.0.1').on('error', () => socket.destroy())
      const lines = Object.entries(forwarded(incoming)).map(
        ([name, value]) => `${name}: ${value}\r\n`,
      )
      upstream.write(`GET ${pathOf(incoming)} HTTP/1.1\r\n${lines.join('')}\r\n`)
      socket
        .on('error', () => upstream.destroy())
        .pipe(upstream)
        .pipe(socket)
    })
  }
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => proxy.close().closeAllConnections())
  return `https://localhost:${proxy.address().port}/shop`
}

test.each([true, false])(
  'behind a proxy with a prefix and TLS (upgrades: %s) the list is live',
  async (upgrades) => {
    const app = lanternApp({ publicPath: '/shop/_lantern', allow: { hosts: ['localhost'] } })
    const site = await serveApp(
      app.get('*', (c) => c.html('<!doctype html><title>Shop</title><p>hi')),
    )
    const page = await newPage({ ignoreHTTPSErrors: true })
    const feed = watchFeed(page)
    await page.goto(`${await startProxy(site, { upgrades })}/albums`)
    await page.locator('lantern-toolbar [data-entry="time"]').click()
    await expect
      .poll(() => site.fetch('/ping').then(() => (upgrades ? feed.frames.length : feed.polls)))
      .toBeGreaterThan(0)
    await site.fetch('/from-a-terminal')
    await page.locator('lantern-toolbar').getByText('/from-a-terminal').waitFor()
    expect(upgrades ? feed.polls : feed.frames.length).toBe(0)
  },
)

test("under Vite's dev server the toolbar, its socket and hot reload all work", async () => {
  const root = scratchFolder()
  const source = (word, padding = '') => `import { Hono } from 'hono'
import { defineCollector, lantern, memoryStore } from 'hono-lantern'
const where = defineCollector({ name: 'where', start: (_c, scope) => ({ scope, line: 0 }), collect: (_c, state) => state.line })
export default new Hono().use(lantern({ store: memoryStore(), collectors: { where } })).get('*', (c) => {${padding}
  where.state()!.line = where.state()!.scope.callSite()!.line
  return c.html('<!doctype html><title>Shop</title><body><h1>${word}</h1><h2></h2><script type="module" src="/client.js"></script></body>')
})`
  const client = (word) =>
    `document.querySelector('h2').textContent = '${word}'; import.meta.hot.accept()`
  writeFileSync(join(root, 'app.ts'), source('first'))
  writeFileSync(join(root, 'client.js'), client('cold'))
  const url = await serveWithDevServer(root)
  const page = await newPage()
  const feed = watchFeed(page)
  const where = () => page.locator('lantern-toolbar [data-entry="where"]').textContent()
  const isLive = (path) =>
    fetch(url + path).then(() => feed.frames.some((frame) => frame.includes(path)))

  await page.goto(url)
  await expect.poll(where).toContain('5')
  await expect.poll(() => isLive('before')).toBe(true)

  await page.getByRole('heading', { name: 'cold' }).waitFor()
  writeFileSync(join(root, 'client.js'), client('hot'))
  await page.getByRole('heading', { name: 'hot' }).waitFor()

  writeFileSync(join(root, 'app.ts'), source('second', '\n\n\n'))
  await expect.poll(async () => (await fetch(url)).text()).toContain('second')
  await page.reload()
  await page.getByRole('heading', { name: 'second' }).waitFor()
  await expect.poll(where).toContain('8')
  await expect.poll(() => isLive('after')).toBe(true)
  expect(await page.locator('lantern-toolbar').count()).toBe(1)
})
