import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import { expect, it } from 'vitest'
import { dbCollector } from '../../collectors/db/index.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const HOSTILE = '</script><b id="probe">$&</b>'
const REPORT =
  'SELECT artist.name, count(*) AS albums FROM album JOIN artist ON artist.id = album.artist WHERE year > ? AND artist.id IN (SELECT artist FROM album WHERE title <> ?) GROUP BY 1'

const db = new Database(':memory:')
db.exec(`CREATE TABLE artist (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE album (id INTEGER PRIMARY KEY, artist INTEGER, title TEXT, year INTEGER)`)
const findArtist = db.prepare('SELECT name FROM artist WHERE id = ?')

function shop() {
  db.prepare(REPORT).all(1970, "O'Neil")
  db.transaction(() => {
    db.prepare('INSERT INTO album (title) VALUES (?)').run(HOSTILE)
    db.prepare('DELETE FROM album WHERE title = :token').run({ token: 'not-for-show' })
  })()
  for (let id = 1; id <= 6; id++) findArtist.get(id)
  expect(() => db.prepare('SELECT titel FROM album')).toThrow()
}

async function openOn(work, options = {}, toolbar = {}) {
  const app = lanternApp({ collectors: { db: dbCollector({ slowMs: Infinity }) }, toolbar })
  app.get('/', (c) => {
    work()
    return c.html('<!doctype html><html lang="en"><title>Shop</title><main><h1>Shop</h1></main>')
  })
  const site = await serveApp(app)
  const page = await newPage(options)
  await page.goto(site.url)
  const panel = await openPanel(page, 'db')
  const rows = panel.getByRole('group', { name: 'Queries' }).locator('tr.openable')
  return { page, panel, rows }
}

it('leads with the findings, and narrows the list to one', async () => {
  const { page, panel, rows } = await openOn(shop)
  const findings = panel.locator('.finding')
  await expect
    .poll(() => findings.allInnerTexts())
    .toEqual([
      expect.stringMatching(/^Query failed, from db-panel\.test\.ts:\d+.*no such column: titel/s),
      expect.stringMatching(/^N\+1: same query 6 times, from db-panel\.test\.ts:\d+/),
    ])
  expect(await rows.count()).toBe(12)
  await findings.last().getByRole('button', { name: 'Show' }).click()
  await expect.poll(() => rows.count()).toBe(6)
  await panel.getByRole('button', { name: 'Show all' }).click()
  await expect.poll(() => rows.count()).toBe(12)
  expect(page.problems).toEqual([])
})

it('groups, filters and sorts, and shows markup as text', async () => {
  const { page, panel, rows } = await openOn(shop)
  expect(await rows.nth(1).innerText()).toMatch(/Transaction 1 · 4 statements · .* · committed/)
  expect(await panel.locator('.db-grouped').count()).toBe(4)
  await panel.getByRole('button', { name: 'Insert' }).click()
  await expect.poll(() => rows.allInnerTexts()).toEqual([expect.stringContaining(HOSTILE)])
  expect(await page.locator('#probe').count()).toBe(0)
  await panel.getByRole('button', { name: 'All', exact: true }).click()
  await panel.getByRole('button', { name: 'Rows' }).click()
  await expect.poll(() => rows.first().innerText()).toContain('INSERT')
  await panel.getByRole('searchbox').fill('ID = 4')
  await expect.poll(() => rows.allInnerTexts()).toEqual([expect.stringContaining('id = 4')])
})

it('formats a statement on demand, copies it as it runs, and draws its plan', async () => {
  const permissions = ['clipboard-read', 'clipboard-write']
  const { page, panel, rows } = await openOn(shop, { permissions })
  const formatters = () =>
    page.evaluate(
      () =>
        performance.getEntriesByType('resource').filter(({ name }) => /formatter/.test(name))
          .length,
    )
  expect(await formatters()).toBe(0)
  await rows.first().getByRole('button', { name: 'Details' }).click()
  await expect.poll(() => panel.locator('pre').innerText()).toContain('FROM\n  album')
  expect(await formatters()).toBe(1)
  expect(await panel.locator('pre .as-keyword').first().innerText()).toBe('SELECT')

  await panel.getByRole('button', { name: 'Copy SQL' }).click()
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toBe(REPORT.replace('?', '1970').replace('?', "'O''Neil'"))

  await panel.getByRole('button', { name: 'Explain' }).click()
  const nested = panel.getByRole('group', { name: 'Query plan' }).locator('li li')
  expect(await nested.first().innerText()).toMatch(/SCAN album\s+full scan/)
  expect(page.problems).toEqual([])
})

it.each([
  ['light', 1280],
  ['dark', 390],
])('has no accessibility violations in %s at %i px', async (colorScheme, width) => {
  const { page, panel, rows } = await openOn(shop, {
    colorScheme,
    viewport: { width, height: 800 },
  })
  await rows.nth(3).getByRole('button', { name: 'Details' }).click()
  await panel.getByText('A secret is masked').waitFor()
  await panel.getByRole('button', { name: 'Explain' }).click()
  await panel.getByRole('group', { name: 'Query plan' }).waitFor()
  expect(await panel.innerText()).not.toContain('not-for-show')
  expect(await axeViolations(page)).toEqual([])
})

it('draws only a screenful of 50,000 queries, under exact totals', async () => {
  const { panel, rows } = await openOn(() => {
    for (let id = 0; id < 50_000; id++) findArtist.get(id)
  })
  await panel.getByText('The first 1,000 of 50,000 are listed').waitFor()
  expect(await panel.locator('.finding').innerText()).toContain('50,000 times')
  expect(await rows.count()).toBe(100)
  await panel.getByRole('button', { name: 'By shape' }).click()
  expect(await panel.getByRole('group', { name: 'Totals by shape' }).innerText()).toContain(
    '50,000',
  )
})

it('says how to fill an empty panel', async () => {
  const { panel } = await openOn(() => {}, {}, { autoHide: false })
  expect(await panel.innerText()).toContain('watchDatabase(client)')
})

// Last, since the library stays loaded.
it('names a library that it cannot read, in a panel that is empty or not', async () => {
  const folder = join(scratchFolder(), 'node_modules/mongodb')
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'index.js'), '')
  createRequire(import.meta.url)(folder)
  for (const work of [() => {}, () => findArtist.get(1)]) {
    const { page, panel } = await openOn(work)
    expect(await panel.locator('.finding').innerText()).toMatch(/mongodb.*recordQuery\(\)/s)
    expect(await axeViolations(page)).toEqual([])
  }
})
