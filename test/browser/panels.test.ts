import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  code,
  defineCollector,
  keyValue,
  measure,
  metrics,
  table,
  timeline,
  tree,
} from 'hono-lantern'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { button, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const withPanel = (name, panel, rest = {}) =>
  defineCollector({
    name,
    collect: () => ({ count: 3 }),
    entry: (data) => ({ label: name, value: 1, panel: panel(data) }),
    ...rest,
  })
const moduleIn = (file) => () => ({ module: new URL(`./fixtures/${file}`, import.meta.url) })

async function open(collectors, extend?, path = '/') {
  const site = await serveShop({ collectors }, extend)
  return visit(
    await newPage({ permissions: ['clipboard-read', 'clipboard-write'] }),
    site.url + path,
  )
}

test('the request, time and memory panels show the request, with no axe violations', async () => {
  const page = await open(
    {},
    (app) => {
      app.use(async function session(c, next) {
        c.set('user', { name: 'Ada' })
        await next()
      })
      app.get('/orders/:id', async function showOrder(c) {
        for (let n = 0; n < 3; n++) await measure('pricing', () => sleep(2))
        return c.html(pageOf('<h1>Order</h1>'))
      })
    },
    '/orders/9?sort=title',
  )
  const request = await openPanel(page, 'request')
  const parts = {
    Request: 'sorttitle',
    Response: '<h1>Order</h1>',
    Routing: 'showOrder',
    Variables: 'name: "Ada"',
    cURL: "curl 'http://127.0.0.1",
  }
  for (const [part, text] of Object.entries(parts)) {
    await button(request, part).click()
    await expect.poll(() => request.textContent()).toContain(text)
    expect(await axeViolations(page)).toEqual([])
  }
  await button(request, 'Copy as cURL').click()
  await page.getByText('Copied').waitFor()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    await request.locator('pre').textContent(),
  )

  const time = await openPanel(page, 'time')
  expect(await time.locator('.timeline-name').allTextContents()).toEqual([
    expect.stringMatching(/^sessionpanels\.test\.ts:\d+$/),
    expect.stringMatching(/^showOrder \(GET \/orders\/:id\)panels\.test\.ts:\d+$/),
    '×3 pricing',
  ])
  expect(await (await openPanel(page, 'memory')).textContent()).toContain("the whole process's")
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    for (const name of ['request', 'time', 'memory']) {
      await openPanel(page, name)
      expect(await axeViolations(page)).toEqual([])
    }
  }
})

test('a collector with no entry gets a searchable tree', async () => {
  const value = {
    $type: 'mine',
    big: 10n,
    deep: { er: { still: 'a needle' } },
    filler: 'x'.repeat(500),
  }
  const page = await open({ plain: defineCollector({ name: 'plain', collect: () => value }) })
  const panel = await openPanel(page, 'plain')
  expect(await panel.textContent()).toContain('$type: "mine"big: 10n')
  await panel.getByRole('searchbox').fill('NEEDLE')
  expect(await panel.locator('mark').textContent()).toBe('needle')
  expect(await panel.textContent()).not.toContain('10n')
  expect(await axeViolations(page)).toEqual([])
  await page.keyboard.press('Escape')
  await panel.getByText('10n').waitFor()
})

test('draws each kind of block, and a long table a part at a time', async () => {
  const rows = Array.from({ length: 2500 }, (_, n) => ({ sku: `sku-${n}`, price: n }))
  const blocks = () => [
    metrics([{ label: 'Total', value: 43.5, unit: '€' }], { title: undefined }),
    keyValue({ Region: 'EU' }),
    tree(new Map([['a', 1]])),
    code('select 1', { language: 'sql' }),
    timeline([{ name: 'warm-up', startMs: 0, durationMs: 12 }]),
    table(rows, { title: 'Stock' }),
  ]
  const page = await open({ blocks: withPanel('blocks', blocks) })
  const panel = await openPanel(page, 'blocks')
  const text = await panel.textContent()
  for (const part of [
    'Total43.5 €',
    'RegionEU',
    '"a": 1',
    'select 1',
    'warm-up12 ms',
    '499 more were not recorded',
  ]) {
    expect(text).toContain(part)
  }
  expect(await panel.locator('tbody tr').count()).toBe(100)
  expect(await axeViolations(page)).toEqual([])
  await button(panel, 'price').click()
  await expect.poll(() => panel.locator('td').first().textContent()).toBe('sku-2000')
  await panel.locator('.more').scrollIntoViewIfNeeded()
  await expect.poll(() => panel.locator('tbody tr').count()).toBe(200)
})

test('a module panel gets the documented kit, runs actions, and follows updates', async () => {
  let count = 3
  let update
  const counter = withPanel('counter', moduleIn('counter-panel.js'), {
    collect(c, _state, scope) {
      if (c.req.path === '/') update = () => scope.update()
      return { count }
    },
    actions: {
      double(input) {
        if (typeof input !== 'number') throw new Error('Give a number.')
        return input * 2
      },
    },
  })
  const page = await open({ counter })
  const panel = await openPanel(page, 'counter')
  const said = () => panel.locator('output').textContent()
  await button(panel, 'Refuse').click()
  await expect.poll(said).toBe('Give a number.')
  await button(panel, 'Double').click()
  await expect.poll(said).toBe('42')
  expect(await panel.locator('output').evaluate((it) => getComputedStyle(it).fontWeight)).toBe(
    '700',
  )

  count = 4
  update()
  await expect.poll(() => panel.locator('.metrics').textContent()).toBe('Count4')
  expect(await said()).toBe('42')

  const manual = readFileSync(new URL('../../docs/panel-kit.md', import.meta.url), 'utf8')
  const given = (await panel.locator('[data-given]').textContent()).split(' ')
  expect(given.filter((name) => !manual.includes(`\`${name}`))).toEqual([])
})

test('a panel that throws or fails to load shows its error, and the rest works', async () => {
  const page = await open({
    throwing: withPanel('throwing', moduleIn('throwing-panel.js')),
    missing: withPanel('missing', moduleIn('no-such-panel.js')),
  })
  await (await openPanel(page, 'throwing')).getByText('The panel is broken.').waitFor()
  expect(await (await openPanel(page, 'missing')).textContent()).toContain(
    'This panel failed to load',
  )
  expect(await (await openPanel(page, 'time')).textContent()).toContain('Waterfall')
})

test('a collector with nothing to show has a tab but no entry', async () => {
  const page = await open({
    quiet: defineCollector({ name: 'quiet', collect: () => [], entry: () => null }),
  })
  expect(await page.locator('[data-entry="quiet"]').count()).toBe(0)
  expect(await (await openPanel(page, 'quiet')).textContent()).toContain('Nothing to show')
})
