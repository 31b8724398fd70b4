import { streamSSE } from 'hono/streaming'
import { expect, test } from 'vitest'
import { gate } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'
import { button, listed, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()

test("the bar and the list lead to the app's requests to itself, and tell them from redirects", async () => {
  const site = await serveShop({}, (app) => {
    app.get('/old', async (c) => {
      await (await fetch(new URL('/api/lookup', c.req.url))).text()
      return c.redirect('/outer')
    })
    app.get('/outer', async (c) => {
      await (await fetch(new URL('/api/inner', c.req.url))).text()
      return c.html(pageOf('<h1>Outer</h1>'))
    })
  })
  const page = await visit(await newPage(), `${site.url}/old`)
  await page.getByTitle('Redirected from GET /old').waitFor()
  await button(page, 'Sub-requests 1').click()
  await page.getByRole('heading', { name: 'GET /api/inner' }).waitFor()
  const rows = (await listed(page)).filter((row) => !row.includes('favicon'))
  expect(rows[0]).toBe('GET /outer')
  expect(rows.slice(1).sort()).toEqual(['  GET /api/inner', '  GET /api/lookup', '  GET /old'])

  const links = () => page.locator('.profile-title .link').allTextContents()
  await button(page, 'Sent by GET /outer').click()
  await expect.poll(links).toEqual(['Redirected from GET /old', 'Sent GET /api/inner'])
  await button(page, 'Redirected from GET /old').click()
  await expect.poll(links).toEqual(['Redirected to GET /outer', 'Sent GET /api/lookup'])
})

test('an open stream shows what it has done so far, and fills as it goes', async () => {
  const [more, end] = [gate(), gate()]
  const site = await serveShop({}, (app) =>
    app.get('/events', (c) =>
      streamSSE(c, async (stream) => {
        console.log('first line')
        await stream.writeSSE({ data: 'one' })
        await more.opened
        console.log('second line')
        await stream.writeSSE({ data: 'two' })
        await end.opened
      }),
    ),
  )
  const page = await visit(await newPage(), site.url)
  await page.evaluate(() => void fetch('/events').then((reply) => reply.text()))
  await openPanel(page, 'request')
  await page.locator('.request-row[title="GET /events"]').click()
  await page.locator('.profile-title').getByText('Still running').waitFor()
  for (const tab of await page.locator('[data-tab]').all()) {
    const panel = await openPanel(page, await tab.getAttribute('data-tab'))
    expect(await panel.textContent()).not.toMatch(/panel failed|NaN|undefined/)
  }
  const logs = await openPanel(page, 'logs')
  await logs.getByText('first line').waitFor()
  more.open()
  await logs.getByText('second line').waitFor()
  end.open()
  await page.getByText('Still running').waitFor({ state: 'detached' })
  expect(page.problems).toEqual([])
})

test('a fault of the profiler itself has an entry and a panel', async () => {
  const site = await serveShop()
  const page = await newPage()
  await page.route('**/api/profiles/*', async (route) => {
    const profile = await (await route.fetch()).json()
    profile.entries.push({ name: 'lantern', label: 'Lantern', value: 'failed', status: 'error' })
    profile.errors.push({ collector: 'lantern', message: 'The store is full.' })
    await route.fulfill({ json: profile })
  })
  await visit(page, site.url)
  await page.locator('[data-entry="lantern"]').click()
  await page.getByText('Lantern itself failed').waitFor()
  expect(await page.locator('[data-panel="lantern"]').textContent()).toContain('The store is full.')
})
