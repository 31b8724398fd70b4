import { readFileSync } from 'node:fs'
import { defineCollector, memoryStore, recordQuery } from 'hono-lantern'
import { expect, test } from 'vitest'
import { emptyData } from '../../collectors/cache/data.ts'
import { main } from '../../src/cli/main.ts'
import { neverSlow } from '../report/runs.ts'
import { useBrowser } from '../support/browser.ts'
import { axeViolations, openOverview, openPanel } from '../support/toolbar.ts'
import { button, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const FILE = 'test/browser/overview.test.ts'
const PHONE = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true }

const lineOf = (start) =>
  readFileSync(FILE, 'utf8')
    .split('\n')
    .findIndex((line) => line.trim().startsWith(start)) + 1

function listAlbums(c) {
  for (let id = 0; id < 6; id++) recordQuery({ sql: 'SELECT ?', params: [id], durationMs: 0 })
  recordQuery({ sql: 'SELECT nope', durationMs: 0, error: new Error('no such column') })
  return c.html(pageOf('<h1>Albums</h1>'))
}

const serve = ({ collectors = {}, ...options } = {}) =>
  serveShop({ collectors: { ...neverSlow(), ...collectors }, ...options }, (app) => {
    app.get('/list', listAlbums)
    app.use('/admin', async function guard(c, _next) {
      return c.text('No', 401)
    })
    app.get('/admin', (c) => c.text('Yes'))
  })

async function openProfile(site, id, options = {}) {
  const page = await newPage(options)
  await page.goto(`${site.url}/_lantern#${id}`)
  await page.locator('[data-panel][aria-busy="false"]').waitFor()
  return page
}

const titles = (page) => page.locator('.overview .finding strong').allTextContents()
const tabs = (page) =>
  page.locator('[data-tab]').evaluateAll((all) => all.map(({ dataset }) => dataset.tab))

test('the status pill opens on the findings, worst first, and the handler', async () => {
  const site = await serve()
  const page = await visit(await newPage(), `${site.url}/list`)
  await page.locator('[data-entry="request"]').click()
  await expect
    .poll(() => titles(page))
    .toEqual(['Error: Query failed', 'Warning: N+1: same query 6 times'])
  expect(await page.locator('[data-verdict]').textContent()).toBe('1 error, 1 warning')
  const lines = ["recordQuery({ sql: 'SELECT nope", 'for (let id', 'function listAlbums'].map(
    lineOf,
  )
  const links = page.locator('.overview a')
  expect(await links.allTextContents()).toEqual(lines.map((line) => `${FILE}:${line}`))
  expect(await links.last().getAttribute('href')).toContain(`${process.cwd()}/${FILE}:${lines[2]}`)
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    expect(await axeViolations(page)).toEqual([])
  }

  await button(page, 'Database').last().press('Enter')
  await page.locator('[data-panel="db"]').waitFor()
  await page.locator('[data-tab="db"]:focus').press('Home')
  await page.locator('.overview').waitFor()

  const lead = (await openPanel(page, 'request')).locator('.finding.error strong')
  expect(await lead.textContent()).toBe('GET /list answered with 200, but has 1 error, 1 warning')
  await button(page, 'Show the findings').click()
  await page.locator('.overview').waitFor()
  await page.locator('[data-entry="request"][aria-expanded="true"]').click()
  await page.locator('.drawer').waitFor({ state: 'detached' })
  expect(page.problems).toEqual([])
})

test('a healthy request says so in one line, and its tabs are where they were', async () => {
  const site = await serve()
  await site.profile('/admin')
  await site.profile('/api/fine')
  const page = await openProfile(site, (await site.profile('/list')).id)
  const order = await tabs(page)
  expect(await page.locator('[data-tab="db"].idle').count()).toBe(0)
  expect(await page.locator('.request-row[aria-current="true"] .flag.error').count()).toBe(1)
  await page.getByTitle('GET /api/fine').click()
  await expect.poll(() => titles(page)).toEqual(['No findings'])
  expect(await tabs(page)).toEqual(order)
  expect(await page.locator('[data-tab="db"].idle').count()).toBe(1)

  await page.getByTitle('GET /admin').click()
  await page.getByRole('heading', { name: 'Answered by middleware' }).waitFor()
  expect(await page.locator('.handler a').textContent()).toBe(`${FILE}:${lineOf("app.use('/adm")}`)
})

test('splits the time, and says when the parts overlap', async () => {
  const site = await serve()
  const profile = await site.profile('/api/fine')
  const page = await openProfile(site, profile.id)
  const figures = () => page.locator('.overview .metrics > div').allTextContents()
  const split = (busyMs) =>
    openFile(page, { ...profile, durationMs: 100, collectors: { time: { busyMs } } })
  await split({ db: 40, cache: 5, http: 20, render: 10, measure: 90 })
  await expect
    .poll(figures)
    .toEqual([
      'Total100 ms',
      'App25 ms',
      'Database40 ms',
      'Cache5 ms',
      'Outgoing HTTP20 ms',
      'Rendering10 ms',
    ])
  await split({ db: 80, http: 70 })
  await page.getByText('The parts add up to more than the total').waitFor()
  expect(await figures()).toEqual(['Total100 ms', 'Database80 ms', 'Outgoing HTTP70 ms'])
})

function openFile(page, profile) {
  const buffer = Buffer.from(JSON.stringify(profile))
  const file = { name: 'saved.json', mimeType: 'application/json', buffer }
  return page.locator('input[type=file]').setInputFiles(file)
}

test('gives a verdict on every kind of profile, old ones and damaged files included', async () => {
  const site = await serve()
  const { findings, ...old } = await site.profile('/list')
  const page = await openProfile(site, (await site.profile('/api/fine')).id)
  const shows = (...expected) => expect.poll(() => titles(page)).toEqual(expected)
  await openFile(page, old)
  await shows('Error: Query failed', 'Warning: N+1: same query 6 times')

  const bare = { ...old, entries: [], collectors: {}, findings: [] }
  await openFile(page, { ...bare, kind: 'cli', method: 'CLI', status: 500 })
  await shows('It failed, and no collector says why')
  await openFile(page, { ...bare, kind: 'job', method: 'JOB' })
  await shows('No findings')
  await openFile(page, { ...bare, kind: 'message', findings: findings.slice(1) })
  await shows('Warning: N+1: same query 6 times')
  expect(await page.locator('.overview button').count()).toBe(0)

  await openFile(page, { ...bare, findings: [{ ...findings[0], title: 'a\u202eb\u001b[31m' }] })
  await shows('Error: a\\u202eb\\u001b[31m')

  const entries = [{ name: 'odd', label: 'Odd', value: { toString: 1 }, status: 'warn' }]
  await openFile(page, { ...bare, entries })
  await shows('The overview cannot be shown')
  await openFile(page, { ...bare, findings: [null] })
  await page.getByText('"findings" is missing or wrong').waitFor()
  expect(page.problems).toEqual([])
})

test("keeps out of the way of the user's collectors, whatever their names", async () => {
  const names = ['overview', 'verdict', 'time', 'request']
  const own = (name) => [name, defineCollector({ name, collect: () => `my ${name}` })]
  const site = await serve({ collectors: Object.fromEntries(names.map(own)) })
  const { id } = await site.profile('/api/fine')
  const page = await openProfile(site, `${id}/overview`)
  expect(await page.getByRole('tabpanel').textContent()).toBe('"my overview"')
  await openOverview(page)
  expect(await titles(page)).toEqual(['No findings'])
  await expect.poll(() => page.url()).toBe(`${site.url}/_lantern#${id}`)
})

test("copies the command line's report, and loads its code only then", async () => {
  const site = await serve()
  const before = await site.profile('/api/fine')
  const after = await site.profile('/list')
  const permissions = ['clipboard-read', 'clipboard-write']
  const page = await openProfile(site, after.id, { permissions })
  const copied = () => page.evaluate(() => navigator.clipboard.readText())
  const printed = async (...args) =>
    (await main([...args, '--url', site.url], process.cwd())).stdout.trimEnd()

  const loaded = page.waitForResponse(/assets\/markdown-/)
  await button(page, 'Copy as Markdown').click()
  await loaded
  await expect.poll(copied).toBe(await printed('show', after.id))
  expect(await copied()).toContain(`handled at ${FILE}:${lineOf('function listAlbums')}`)
  expect(await copied()).not.toContain(process.cwd())

  await button(page, 'Compare').click()
  await page.locator('[data-headline]').waitFor()
  await button(page, 'Copy as Markdown').click()
  await expect.poll(copied).toBe(await printed('compare', before.id, after.id))
})

test('every built-in tab is in sight in the drawer, and within reach on a phone', async () => {
  const site = await serve()
  const page = await visit(await newPage(), `${site.url}/list`)
  await openOverview(page)
  expect((await tabs(page)).length).toBeGreaterThanOrEqual(18)
  const hiddenHeight = (list) => list.scrollHeight - list.clientHeight
  expect(await page.getByRole('tablist').evaluate(hiddenHeight)).toBe(0)

  const phone = await visit(await newPage(PHONE), `${site.url}/list`)
  await phone.locator('[data-entry="request"]').tap()
  await phone.locator('.overview').waitFor()
  expect(await axeViolations(phone)).toEqual([])
  await phone.getByRole('tab', { name: 'Validation' }).tap()
  await phone.locator('[data-panel="validation"]').waitFor()
  await phone.locator('[data-verdict]').tap()
  await button(phone, 'Database').last().tap()
  await phone.locator('[data-panel="db"]').waitFor()
  expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
})

test('long names leave the title, the times and the source lines in sight', async () => {
  const store = memoryStore()
  const site = await serve({ store })
  const real = await site.profile('/list')
  const at = (name) => ({ file: `${process.cwd()}/src/${name}.ts`, line: 141 })
  const sites = [at('albums'), at('[id].recommended-albums-of-the-week.repository')]
  const timed = { startMs: 1, durationMs: 12.5 }
  const name = 'SELECT albums.id, albums.title, artists.name FROM albums JOIN artists USING (id)'
  const spans = sites.map((site, n) => ({ ...timed, name: name + n, category: 'db', site }))
  const read = { ...timed, store: 'redis', client: 'ioredis', key: 'albums:week:52', bytes: 12_345 }
  const commands = [
    {
      ...read,
      command: 'HMGET',
      batch: 'pipeline',
      hit: false,
      hits: 10,
      misses: 2,
      site: sites[0],
    },
    { ...read, client: 'KV', store: 'ALBUM_CACHE', command: 'getWithMetadata', site: sites[1] },
  ]
  const path = '/albums/recommended/this-week'
  const profile = { ...real, url: path, durationMs: 20 }
  profile.collectors = {
    ...real.collectors,
    time: { ...real.collectors.time, totalMs: 20, spans },
    cache: { ...emptyData(), count: 2, commands },
  }
  await store.save(profile, 0)
  for (const n of [1, 2]) {
    const sent = await site.profile(`/api/recommendations-${n}`)
    await store.save({ ...sent, parentId: profile.id }, 0)
  }
  const page = await openProfile(site, profile.id)
  await page.getByRole('button', { name: 'Sent 2, first' }).waitFor()
  const hiddenWidth = (selector) =>
    page.locator(selector).evaluate((it) => it.scrollWidth - it.clientWidth)
  /** Whether each link's last character is the thing that a click there would reach. */
  const linesInSight = (links) =>
    links.map((link) => {
      link.closest('li').scrollIntoView({ block: 'center' })
      const range = new Range()
      range.setStart(link.firstChild, link.firstChild.length - 1)
      range.setEndAfter(link.firstChild)
      const { x, y, width, height } = range.getBoundingClientRect()
      return document.elementFromPoint(x + width / 2, y + height / 2) === link
    })
  for (const width of [1280, 1200, 1100, 760]) {
    await page.setViewportSize({ width, height: 800 })
    await openPanel(page, 'cache')
    if (width > 1000)
      expect.soft(await hiddenWidth('.profile-title h2'), `title at ${width}`).toBe(0)
    expect.soft(await hiddenWidth('.table'), `table at ${width}`).toBe(0)
    const links = (await openPanel(page, 'time')).getByRole('link', { name: ':141' })
    expect.soft(await links.evaluateAll(linesInSight), `lines at ${width}`).toEqual([true, true])
  }
  expect(await axeViolations(page)).toEqual([])
  expect(page.problems).toEqual([])
})
