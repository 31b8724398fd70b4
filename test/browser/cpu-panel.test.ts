import { readFile } from 'node:fs/promises'
import { expect, it } from 'vitest'
import { cpuCollector } from '../../collectors/cpu/index.ts'
import { rankAlbums } from '../collectors/cpu-fixtures/albums.ts'
import { gate, lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const ASK = { headers: { 'x-lantern-cpu': '1' } }

function renderAlbums() {
  const until = performance.now() + 300
  let text = ''
  while (performance.now() < until) text = JSON.stringify(Array.from({ length: 2000 }, String))
  return text.length
}

async function serveAlbums() {
  const app = lanternApp({ collectors: { cpu: cpuCollector() } })
  const [arrived, released] = [gate(), gate()]
  app.get('/albums', function listAlbums(c) {
    return c.html(`<!doctype html><p>${rankAlbums([{ title: 'Blue' }], 400)} ${renderAlbums()}`)
  })
  app.get('/held', async (c) => {
    arrived.open()
    await released.opened
    return c.text('ok')
  })
  return { ...(await serveApp(app)), arrived, released }
}

async function openRecording(site, options?) {
  const { id } = await site.profile('/albums', ASK)
  const page = await newPage(options)
  await page.goto(`${site.url}/_lantern#${id}`)
  return { id, page, panel: await openPanel(page, 'cpu') }
}

it('offers a replay in the empty panel, which brings the flame graph', async () => {
  const site = await serveAlbums()
  const page = await newPage()
  await page.goto(`${site.url}/albums`)
  const panel = await openPanel(page, 'cpu')
  expect(await axeViolations(page)).toEqual([])
  await panel.getByRole('button', { name: 'Replay with CPU profile' }).click()
  const box = page.getByRole('treeitem', { name: /^rankAlbums/ })
  expect(await box.getAttribute('class')).toContain('yours')
  expect(page.problems).toEqual([])
})

it('zooms by pointer and by keyboard', async () => {
  const { page, panel } = await openRecording(await serveAlbums())
  const box = (name) => panel.getByRole('treeitem', { name: new RegExp(`^${name},`) })
  const width = async (name) => Math.round((await box(name).boundingBox()).width)
  const selected = () => panel.getByRole('treeitem', { selected: true }).getAttribute('aria-label')
  const full = await width('All')
  expect(await width('renderAlbums')).toBeLessThan(full)
  await box('renderAlbums').click()
  await expect.poll(() => width('renderAlbums')).toBe(full)
  expect(await box('rankAlbums').count()).toBe(0)
  await page.keyboard.press('ArrowUp')
  await expect.poll(selected).toMatch(/^listAlbums/)
  await page.keyboard.press('Enter')
  await box('rankAlbums').waitFor()
  await page.keyboard.press('ArrowDown')
  await expect.poll(selected).toMatch(/^(rank|render)Albums/)
  const first = await selected()
  await page.keyboard.press('ArrowRight')
  await expect.poll(selected).not.toBe(first)
  await page.keyboard.press('Escape')
  await expect.poll(selected).toMatch(/^All/)
  expect(await panel.getByRole('button', { name: 'Reset zoom' }).count()).toBe(0)
  await panel.getByRole('button', { name: 'Whole stacks' }).click()
  await box('dispatch').first().waitFor()
})

it('searches the graph and the table, and downloads a .cpuprofile', async () => {
  const { id, page, panel } = await openRecording(await serveAlbums())
  await panel.getByRole('searchbox').fill('RENDERalb')
  await expect.poll(() => panel.locator('.found').allTextContents()).toEqual(['renderAlbums'])
  expect(await panel.locator('tbody tr').allTextContents()).toEqual([
    expect.stringContaining('cpu-panel.test.ts'),
  ])
  expect(await panel.getByRole('status').textContent()).toMatch(/^1 function, \d+% of the time/)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    panel.getByRole('button', { name: 'Download .cpuprofile' }).click(),
  ])
  expect(download.suggestedFilename()).toBe(`${id}.cpuprofile`)
  const { nodes, samples, timeDeltas } = JSON.parse(await readFile(await download.path(), 'utf8'))
  expect(nodes.map(({ callFrame }) => callFrame.functionName)).toContain('renderAlbums')
  expect(timeDeltas).toHaveLength(samples.length)
})

it.each([
  { colorScheme: 'light' },
  { colorScheme: 'dark' },
  { viewport: { width: 390, height: 800 } },
])('says that a request overlapped, and passes axe, with %j', async (options) => {
  const site = await serveAlbums()
  const other = site.fetch('/held')
  await site.arrived.opened
  const { page, panel } = await openRecording(site, options)
  site.released.open()
  await other
  await panel.getByText('1 other request overlapped this one').waitFor()
  expect(await axeViolations(page)).toEqual([])
  await panel.getByRole('searchbox').fill('rank')
  await panel.locator('.found').first().waitFor()
  expect(await axeViolations(page)).toEqual([])
  expect(page.problems).toEqual([])
})
