import { chromium } from 'playwright-core'
import { expect, onTestFinished, test } from 'vitest'
import { findChromium } from '../../scripts/chromium.js'
import { useBrowser } from '../support/browser.ts'
import { listen, serveApp } from '../support/serve.ts'
import { openPanel } from '../support/toolbar.ts'
import { button, listed, pageOf, serveShop, shop, visit } from './fixtures/shop.ts'

const newPage = useBrowser(['--host-resolver-rules=MAP shop.test 127.0.0.1', '--no-proxy-server'])
const noIcon = { match: (c) => c.req.path !== '/favicon.ico' }
const fetchFrom = (page, path) =>
  page.evaluate((url) => fetch(url).then((reply) => reply.text()), path)

test('groups redirects and fetches under their page, and lists other clients apart', async () => {
  const site = await serveShop(noIcon)
  const page = await visit(await newPage(), site.url)
  await fetchFrom(page, '/api/first')
  await page.getByText('+1').waitFor()
  await button(page, 'Add').click()
  await page.getByTitle('Redirected from POST /cart').click()
  await page.getByRole('heading', { name: 'POST /cart' }).waitFor()
  await site.profile('/api/terminal')
  await fetchFrom(page, '/api/second')
  await expect
    .poll(() => listed(page))
    .toEqual([
      'GET /api/terminal',
      'GET /albums/7',
      '  GET /api/second',
      '  POST /cart',
      'GET /',
      '  GET /api/first',
    ])
  await button(page, 'Redirected to GET /albums/7').click()
  await page.getByRole('heading', { name: 'GET /albums/7' }).waitFor()
  expect(page.problems).toEqual([])
})

test('new requests move neither the selection nor the rows in view', async () => {
  const site = await serveShop(noIcon)
  const many = (name) =>
    Promise.all(Array.from({ length: 30 }, (_, n) => site.profile(`/api/${name}${n}`)))
  await many('old')
  const page = await visit(await newPage(), site.url)
  await openPanel(page, 'time')
  const row = page.locator('.request-row').nth(25)
  const id = await row.getAttribute('data-profile')
  await row.click()
  const selected = page.locator(`[data-profile="${id}"][aria-current="true"]`)
  const before = await selected.boundingBox()
  await many('new')
  await page.getByText('61 requests').waitFor()
  expect((await selected.boundingBox()).y).toBeCloseTo(before.y, -1)
})

test('says when the server is down, and reconnects after a restart', async () => {
  const first = await listen(shop(noIcon))
  const page = await visit(await newPage(), first.url)
  await openPanel(page, 'time')
  await first.close()
  await page.locator('[data-connection="Offline"]').waitFor()
  const second = await serveApp(shop(noIcon), { port: first.port })
  await page.locator('[data-connection="Live"]').waitFor()
  await second.raw('/api/after')
  await expect.poll(() => listed(page)).toEqual(['GET /api/after'])
  // The new process knows nothing of this page, whose profile stays on show.
  expect(await page.locator('[data-entry="request"]').textContent()).toBe('200 GET /')
})

test('polls where the socket cannot be opened', async () => {
  const site = await serveShop(noIcon)
  const page = await newPage()
  await page.addInitScript(() => {
    globalThis.WebSocket = class extends WebSocket {
      constructor(url) {
        super(url.replace('_lantern/ws', 'no-upgrade'))
      }
    }
  })
  await visit(page, site.url)
  await page.locator('[data-connection="Polling"]').waitFor()
  await openPanel(page, 'time')
  await site.profile('/api/polled')
  await expect.poll(() => listed(page)).toContain('GET /api/polled')
})

test('finds its page and its fetches in an insecure context, which hides Server-Timing', async () => {
  const site = await serveShop({ ...noIcon, allow: { hosts: ['shop.test'] } })
  const page = await visit(
    await newPage(),
    `http://shop.test:${site.port}/albums/2?token=abcdefghijk`,
  )
  expect(await page.evaluate(() => isSecureContext)).toBe(false)
  await fetchFrom(page, '/api/own')
  await openPanel(page, 'request')
  await expect.poll(() => listed(page)).toEqual(['GET /albums/2?token=[masked]', '  GET /api/own'])
  await button(page, 'Copy as cURL').click()
  await page.getByText('Copied').waitFor()
})

test('lets the page into the back/forward cache, and is live again on return', async () => {
  // Playwright cannot drive a restored page, so this one runs itself and reports.
  const script = `<script>
    // It always waits once: leaving before the load has ended would replace this history entry.
    const until = async (test) => { do await new Promise((next) => setTimeout(next, 20)); while (!test()) }
    const shows = (text) => document.querySelector('lantern-toolbar')?.shadowRoot.textContent.includes(text)
    addEventListener('pageshow', async ({ persisted }) => {
      await until(() => shows('Live'))
      if (!persisted && !sessionStorage.left) return (sessionStorage.left = location = '/away')
      await (await fetch('/api/back')).text()
      await until(() => shows('+1'))
      fetch('/report?restored=' + persisted)
    })</script>`
  let restored
  const site = await serveShop(noIcon, (app) => {
    app.get('/start', (c) => c.html(pageOf(script)))
    app.get('/away', (c) =>
      c.html(pageOf('<script>onload = () => setTimeout(() => history.back())</script>')),
    )
    app.get('/report', (c) => {
      restored = c.req.query('restored')
      return c.body(null)
    })
  })
  const browser = await chromium.launch({
    executablePath: findChromium(),
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  })
  onTestFinished(() => browser.close())
  await (await browser.newPage()).goto(`${site.url}/start`, { waitUntil: 'commit' })
  await expect.poll(() => restored, { timeout: 40_000 }).toBe('true')
})
