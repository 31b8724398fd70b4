import Database from 'better-sqlite3'
import { CookieStore, sessionMiddleware } from 'hono-sessions'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'
import { button, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const PROBE = '</script><b id="probe">$&</b>'

function addSearch(app) {
  const db = new Database(':memory:')
  app.use(sessionMiddleware({ store: new CookieStore(), encryptionKey: 'k'.repeat(32) }))
  app.get('/search/:term', (c) => {
    db.prepare(`select '${PROBE}' as literal, ? as bound`).get(PROBE)
    c.get('session').set('note', PROBE)
    return c.html(pageOf('<h1>Search</h1>'), 200, { 'x-reply': PROBE })
  })
}

test.each(['drawer', 'full page'])(
  'markup in SQL, a header, a URL and a session is text in the %s',
  async (place) => {
    const site = await serveShop({}, addSearch)
    const page = await newPage({ extraHTTPHeaders: { 'x-note': PROBE } })
    const escaped = encodeURIComponent(PROBE)
    await visit(page, `${site.url}/search/${escaped}?q=${escaped}`)
    if (place === 'full page') {
      await page.goto(`${site.url}/_lantern`)
      await page.locator('.request-row', { hasText: '/search/' }).click()
    }
    async function expectText(panel, text) {
      await expect.poll(() => panel.textContent()).toContain(text)
      expect(await page.locator('#probe').count()).toBe(0)
    }

    const request = await openPanel(page, 'request')
    for (const name of ['term', 'q', 'x-note']) await expectText(request, name + PROBE)
    await button(request, 'Response').click()
    await expectText(request, `x-reply${PROBE}`)
    await button(request, 'cURL').click()
    await expectText(request, `'x-note: ${PROBE}'`)
    await expectText(await openPanel(page, 'db'), `'${PROBE}' as literal, '${PROBE}' as bound`)
    await expectText(await openPanel(page, 'time'), `'${PROBE}' as literal`)
    await expectText(await openPanel(page, 'session'), PROBE)
    expect(page.problems).toEqual([])
  },
)
