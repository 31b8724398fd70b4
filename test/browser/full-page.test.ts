import { readFile } from 'node:fs/promises'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { button, listed, serveShop } from './fixtures/shop.ts'

const newPage = useBrowser()

async function openProfiler() {
  const site = await serveShop({}, (app) => app.get('/broken', (c) => c.text('No', 500)))
  const first = await site.profile('/api/first?page=2')
  await site.profile('/api/second')
  await site.profile('/broken')
  await site.profile('/cart', { method: 'POST', body: 'sku=1' })
  const page = await newPage()
  await page.goto(`${site.url}/_lantern`)
  await page.locator('[data-panel]').waitFor()
  const shows = (...rows) => expect.poll(() => listed(page)).toEqual(rows)
  return { site, page, first, shows }
}

async function saved(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()])
  return JSON.parse(await readFile(await file.path(), 'utf8'))
}

const choose = (page, text) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name: 'saved.json', mimeType: 'application/json', buffer: Buffer.from(text) })

test('searches and filters the list', async () => {
  const { page, shows } = await openProfiler()
  await page.getByPlaceholder('Search requests').fill('API sec')
  await shows('GET /api/second')
  await page.keyboard.press('Escape')
  await page.getByLabel('Method').selectOption('POST')
  await shows('POST /cart')
  await page.getByLabel('Method').selectOption('')
  await page.getByLabel('Status', { exact: true }).selectOption('2xx')
  await shows('GET /api/second', 'GET /api/first?page=2')
  await page.getByLabel('Status', { exact: true }).selectOption('')
  await button(page, 'Errors').click()
  await shows('GET /broken')
  await button(page, 'N+1').click()
  await page.getByText('No request matches.').waitFor()
  expect(page.problems).toEqual([])
})

test('pauses, pins and clears', async () => {
  const { site, page, shows } = await openProfiler()
  await button(page, 'Pause the list').click()
  await site.profile('/api/later')
  await page.getByText('Paused, 1 new').waitFor()
  expect(await listed(page)).not.toContain('GET /api/later')
  await button(page, 'Resume the list').click()
  await page.getByTitle('GET /api/later').click()
  await page.getByRole('heading', { name: 'GET /api/later' }).waitFor()
  await button(page, 'Pin').click()
  await page.getByRole('button', { name: 'Pin', exact: true, pressed: true }).waitFor()
  await button(page, 'Clear all but pinned requests').click()
  await shows('GET /api/later')
})

test('has a link for each profile and panel, and Back works', async () => {
  const { site, page, first } = await openProfiler()
  await page.getByTitle('GET /api/first?page=2').click()
  await openPanel(page, 'time')
  await expect.poll(() => page.url()).toBe(`${site.url}/_lantern#${first.id}/time`)
  await page.reload()
  await page.locator('[data-panel="time"]').waitFor()
  await page.getByRole('heading', { name: 'GET /api/first?page=2' }).waitFor()
  await page.goBack()
  await page.getByRole('heading', { name: 'POST /cart' }).waitFor()
  await page.goto(`${site.url}/_lantern#gone`)
  await page.getByText('It may have expired.').waitFor()
})

test('sums up each route, with no axe violations on either screen', async () => {
  const { page, shows } = await openProfiler()
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    for (const screen of ['Requests', 'Routes']) {
      await button(page, screen).click()
      expect(await axeViolations(page)).toEqual([])
    }
  }
  const row = page.getByRole('row', { name: 'GET /api/:name' })
  expect(await row.locator('td').nth(1).textContent()).toBe('2')
  await row.getByRole('button').click()
  await shows('GET /api/second', 'GET /api/first?page=2')
})

test('exports the listed requests as HAR', async () => {
  const { site, page, shows } = await openProfiler()
  await page.getByPlaceholder('Search requests').fill('api')
  await shows('GET /api/second', 'GET /api/first?page=2')
  const { log } = await saved(page, 'HAR')
  expect(log.version).toBe('1.2')
  expect(log.entries).toMatchObject([
    {
      request: {
        method: 'GET',
        url: `${site.url}/api/first?page=2`,
        queryString: [{ name: 'page', value: '2' }],
      },
      response: { status: 200, content: { size: 16, text: '{"name":"first"}' } },
    },
    { request: { url: `${site.url}/api/second` } },
  ])
  const [{ time, timings }] = log.entries
  expect(timings.send + timings.wait + timings.receive).toBeCloseTo(time)
})

test('opens an exported profile on another server, and compares with it', async () => {
  const { page, first } = await openProfiler()
  await page.getByTitle('GET /api/first?page=2').click()
  await page.getByRole('heading', { name: 'GET /api/first?page=2' }).waitFor()
  const exported = await saved(page, 'Export as JSON')
  expect(exported).toEqual(first)

  const { page: other } = await openProfiler()
  await choose(other, JSON.stringify(exported).slice(0, 200))
  expect(await other.getByRole('alert').textContent()).toContain('saved.json is damaged')
  await choose(other, JSON.stringify(exported))
  await other.getByText('From a file').waitFor()
  expect(await (await openPanel(other, 'request')).textContent()).toContain('page2')
  expect(await button(other, 'Replay').count()).toBe(0)
  await button(other, 'Compare').click()
  await other.locator('[data-headline]').waitFor()
})

test('trusts nothing in an opened file', async () => {
  const { page, first } = await openProfiler()
  const asked = []
  page.on('request', (request) => asked.push(request.url()))
  const entry = (name, panel) => ({ name, label: name, value: 1, panel })
  const entries = [
    entry('module', { module: `panels/planted/${first.id}` }),
    entry('inherited', { builtin: 'constructor' }),
    entry('mismatched', { builtin: 'time' }),
  ]
  const collectors = {
    ...first.collectors,
    module: 'only data',
    inherited: 1,
    mismatched: { $type: 'Map' },
  }
  await choose(page, JSON.stringify({ ...first, entries, collectors }))
  expect(await (await openPanel(page, 'module')).textContent()).toBe('"only data"')
  expect(await (await openPanel(page, 'inherited')).textContent()).toBe('1')
  await page.locator('[data-tab="mismatched"]').click()
  await page.locator('.finding.error').waitFor()
  await page.getByTitle('GET /broken').click()
  await openPanel(page, 'request')
  expect(asked.filter((url) => url.includes('planted'))).toEqual([])
})
