import { stream } from 'hono/streaming'
import { defineCollector } from 'hono-lantern'
import { expect, test } from 'vitest'
import { gate } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { button, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const entry = (page, name) => page.locator(`[data-entry="${name}"]`)
const focused = (page) =>
  page.evaluate(() => ({
    ...document.querySelector('lantern-toolbar').shadowRoot.activeElement?.dataset,
  }))

test('shows the status, the route and the figures of its own page', async () => {
  const site = await serveShop()
  const page = await visit(await newPage(), `${site.url}/albums/3`)
  const { profiles } = await (await site.fetch('/_lantern/api/profiles?path=albums')).json()
  const profile = await (await site.fetch(`/_lantern/api/profiles/${profiles[0].id}`)).json()
  const time = profile.entries.find(({ name }) => name === 'time')
  expect(await entry(page, 'request').textContent()).toBe('200 GET /albums/:id')
  expect(await entry(page, 'time').textContent()).toContain(`Time ${time.value} ms`)
  expect(await page.locator('.bar').boundingBox()).toEqual({
    x: 0,
    y: 764,
    width: 1280,
    height: 36,
  })

  await entry(page, 'time').hover()
  expect(await page.getByRole('tooltip').textContent()).toContain(`Total${time.value} ms`)
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    expect(await axeViolations(page)).toEqual([])
  }
  await page.emulateMedia({ media: 'print' })
  expect(await page.locator('.bar').isVisible()).toBe(false)
  expect(page.problems).toEqual([])
})

test('splits the strip by the time that each kind of work took', async () => {
  const work = defineCollector({
    name: 'work',
    collect(_c, _state, scope) {
      const { totalMs } = scope.timing()
      scope.span('query', { category: 'db', startMs: 0, durationMs: totalMs / 4 })
      return null
    },
  })
  const site = await serveShop({ collectors: { work } })
  const page = await visit(await newPage(), site.url)
  expect((await page.locator('.strip .db').boundingBox()).width).toBeCloseTo(320, -1)
})

test('works by keyboard: Enter opens, arrows move, Escape closes and returns the focus', async () => {
  const site = await serveShop()
  const page = await visit(await newPage(), site.url)
  await button(page, 'Add').focus()
  await page.keyboard.press('Tab')
  await page.keyboard.press('Tab')
  await page.getByRole('tooltip').getByText('Total').waitFor()
  await page.keyboard.press('Enter')
  await page.locator('[data-panel="time"]').waitFor()

  await page.keyboard.press('Tab')
  const height = async () => (await page.locator('.drawer').boundingBox()).height
  await page.keyboard.press('ArrowUp')
  await expect.poll(height).toBe(520)

  await page.locator('[data-tab="time"]').focus()
  await page.keyboard.press('ArrowDown')
  await page.locator('[data-panel="memory"]').waitFor()
  expect(await focused(page)).toEqual({ tab: 'memory' })
  await page.keyboard.press('Escape')
  await page.locator('.drawer').waitFor({ state: 'detached' })
  expect(await focused(page)).toEqual({ entry: 'time' })
})

test('remembers that it was collapsed, and the height of the drawer', async () => {
  const site = await serveShop()
  const page = await visit(await newPage(), site.url)
  await openPanel(page, 'time')
  await page.getByRole('separator').hover()
  await page.mouse.down()
  await page.mouse.move(640, 444)
  await page.mouse.up()
  await button(page, 'Collapse the toolbar').click()
  await page.reload()
  await button(page, 'Show the toolbar').waitFor()
  expect((await page.locator('.bar').boundingBox()).width).toBeLessThan(48)
  expect(await page.evaluate(() => document.elementFromPoint(600, 790).localName)).toBe('html')
  await button(page, 'Show the toolbar').click()
  await openPanel(page, 'time')
  expect((await page.locator('.drawer').boundingBox()).height).toBe(320)
})

test('follows position, autoHide and entries', async () => {
  const quiet = defineCollector({ name: 'quiet', collect: () => 0, entry: () => null })
  const entries = { memory: false, request: () => ({ label: 'Reply', value: 'fine' }) }
  const site = await serveShop({
    collectors: { quiet },
    toolbar: { position: 'top', autoHide: false, entries },
  })
  const page = await visit(await newPage(), site.url)
  expect((await page.locator('.bar').boundingBox()).y).toBe(0)
  expect((await page.locator('h1').boundingBox()).y).toBeGreaterThanOrEqual(36)
  expect(await entry(page, 'quiet').textContent()).toBe('Quiet –')
  expect(await entry(page, 'request').textContent()).toBe('Reply fine')
  expect(await entry(page, 'memory').count()).toBe(0)
  await openPanel(page, 'time')
  expect((await page.locator('.drawer').boundingBox()).y).toBe(36)
})

test("shows a collector's fault, even when its entry is hidden", async () => {
  const failing = (name) =>
    defineCollector({ name, collect: () => Promise.reject(new Error(`No ${name}.`)) })
  const collectors = { shown: failing('shown'), hidden: failing('hidden') }
  const site = await serveShop({ collectors, toolbar: { entries: { hidden: false } } })
  const page = await visit(await newPage(), site.url)
  for (const name of ['shown', 'hidden']) {
    expect(await entry(page, name).textContent()).toContain('failed, error')
    expect(await (await openPanel(page, name)).textContent()).toContain(`No ${name}.`)
  }
})

test('fills in when a page that was still streaming ends', async () => {
  const end = gate()
  const site = await serveShop({}, (app) =>
    app.get('/slow', (c) => {
      c.header('content-type', 'text/html')
      return stream(c, async (body) => {
        await body.write(pageOf('<h1>Slow</h1>'))
        await end.opened
      })
    }),
  )
  const profiler = await newPage()
  await profiler.goto(`${site.url}/_lantern`)
  const page = await newPage()
  await page.goto(`${site.url}/slow`, { waitUntil: 'commit' })
  await profiler.getByText('Still running').waitFor()
  end.open()
  await profiler.locator('[data-verdict]').waitFor()
  await entry(page, 'time').waitFor()
})

test('drops figures that ask for nothing, and then only as many labels as it must', async () => {
  const wide = defineCollector({
    name: 'wide',
    collect: () => 0,
    entry: () => ({ label: 'Wide', value: 'wide '.repeat(10) }),
  })
  const none = defineCollector({ name: 'none', collect: () => 0 })
  const entry = () => ({ label: 'Stock', value: 0, status: 'warn' })
  const stock = defineCollector({ name: 'stock', collect: () => 0, entry })
  const site = await serveShop({ collectors: { wide, none, stock } })
  const page = await visit(await newPage({ viewport: { width: 1600, height: 800 } }), site.url)
  const bare = () => page.locator('[data-bare] .label').allTextContents()
  expect(await bare()).toEqual([])
  for (const expected of [
    ['Hono'],
    ['Hono', 'None'],
    ['Heap', 'Hono', 'None'],
    ['Heap', 'Hono', 'None', 'Requests'],
  ]) {
    const spare = await page
      .locator('.items')
      .evaluate((items) => items.clientWidth - items.lastChild.getBoundingClientRect().right)
    const width = Math.round(page.viewportSize().width - spare - 10)
    await page.setViewportSize({ width, height: 800 })
    await expect.poll(bare).toEqual(expected)
  }
  expect(await page.locator('[data-entry]:visible .label').allTextContents()).toEqual([
    'Time',
    'Wide',
    'Stock',
  ])
})

test('on a phone, drops its labels and works by touch', async () => {
  const wide = defineCollector({ name: 'wide', collect: () => 'a value of some length' })
  const site = await serveShop({ collectors: { wide } })
  const phone = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true }
  const page = await visit(await newPage(phone), `${site.url}/albums/3`)
  expect((await entry(page, 'time').locator('.label').boundingBox()).width).toBe(1)
  await entry(page, 'time').tap()
  await page.getByText('Waterfall').waitFor()
  expect(await page.getByRole('tooltip').count()).toBe(0)
  expect(await axeViolations(page)).toEqual([])
  await button(page, 'Show the requests').tap()
  await page.locator('.request-row[title="GET /albums/3"]').tap()
  await page.getByText('Waterfall').waitFor()
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
})
