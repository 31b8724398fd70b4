import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { runNode } from '../examples/programs.ts'
import { startSpa } from '../examples/spa.ts'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
let spa
beforeAll(async () => {
  spa = await startSpa()
})
afterAll(() => spa?.stop())

test('each view of the example shows its mistakes in the bar', async () => {
  const page = await newPage()
  const shows = (name, hasText) => page.locator(`[data-entry="${name}"]`, { hasText }).waitFor()
  // The poll could be the latest call at any moment.
  await page.route('**/trpc/shop.status*', () => {})
  await page.goto(spa.url)
  await shows('request', '200 GET album.list')
  await shows('view:total', '1 call · 7 queries')
  const lines = readFileSync('examples/spa/api/router.ts', 'utf8').split('\n')
  const line = lines.findIndex((text) => text.includes('const [artist]')) + 1
  expect(await (await openPanel(page, 'db')).innerText()).toContain(`router.ts:${line}`)
  await page.keyboard.press('Escape')

  await page.getByRole('link', { name: 'Artists' }).click()
  await shows('view:total', '8 calls · 8 queries')
  await shows('view:duplicate', '2× at once artist.list')
  await shows('view:per-row', '6× per row album.count')
  expect(page.problems).toEqual([])

  await page.getByRole('link', { name: 'Add an album' }).click()
  await page.getByLabel('Title', { exact: true }).press('Enter')
  await shows('request', '500 POST album.add')
  await page.getByLabel('Title', { exact: true }).fill('Beacon')
  await page.keyboard.press('Enter')
  await shows('request', '200 POST album.add')
  await page.locator('[data-entry="view:worst"]', { hasText: '500 album.add' }).click()
  await page.locator('[data-panel="errors"]', { hasText: 'Failed query: insert' }).waitFor()
})

// The root's check leaves the example out, since the root package lacks tRPC and Drizzle.
test("the example's types check", async () => {
  const tsc = runNode(['node_modules/typescript/bin/tsc', '-p', spa.folder])
  expect(await tsc.ended).toMatchObject({ code: 0, stdout: '' })
})
