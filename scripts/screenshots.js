// Takes the pictures of the README and the docs from the running examples. Run it on an idle
// machine, since they show real times, and with the font Inter installed.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import sharp from 'sharp'
import { ROOT, startDemo } from '../test/examples/programs.ts'
import { startSpa } from '../test/examples/spa.ts'
import { startAlbums, startLibrary } from '../test/examples/story.ts'
import { openOverview, openPanel } from '../test/support/toolbar.ts'
import { buildUi } from './build-ui.js'
import { launchChromium } from './chromium.js'

const FOLDER = join(ROOT, 'docs/images')
const MAX_BYTES = 250_000
const TOUR = ['logs', 'slow', 'job', 'exception', 'n-plus-one-fixed', 'redirect', 'n-plus-one']

async function save(page, name) {
  if ((await page.getByText(ROOT).filter({ visible: true }).count()) > 0) {
    throw new Error(`${name} would show a path of this machine.`)
  }
  await page.getByText('Live', { exact: true }).first().waitFor({ state: 'attached' })
  await page.mouse.move(0, 0)
  const shot = await page.screenshot({ animations: 'disabled' })
  const png = await sharp(shot).png({ palette: true, dither: 0.3, effort: 10 }).toBuffer()
  if (png.length > MAX_BYTES) throw new Error(`${name} has ${png.length} bytes: too many.`)
  writeFileSync(join(FOLDER, name), png)
  console.log(`docs/images/${name}, ${Math.round(png.length / 1000)} KB`)
}

async function demoPictures({ url }, newPage) {
  const page = await newPage('light')
  // One page's pictures and toolbar would otherwise be loading during the next one's request.
  const visit = (path) => page.goto(url + path, { waitUntil: 'networkidle' })
  async function walk() {
    for (const path of ['/', '/media', '/media/show/25', '/nowhere']) await visit(path)
    for (const path of ['/api/pictures', '/rpc/picture/find/2']) await fetch(url + path)
    for (const stop of TOUR) await visit(`/tour/${stop}`)
  }
  // The first visits pay for loading code, so their times are not the usual ones.
  await walk()
  await page.request.post(`${url}/_lantern/api/clear`, { data: {}, headers: { origin: url } })
  await walk()
  await openPanel(page, 'db')
  await save(page, 'toolbar.png')
  await openOverview(page)
  await save(page, 'overview.png')

  const profiler = await newPage('dark')
  await profiler.goto(`${url}/_lantern`)
  await profiler.locator('.request-row', { hasText: '/tour/n-plus-one' }).first().click()
  await openPanel(profiler, 'time')
  await save(profiler, 'profiler.png')
}

async function storyPicture(app, newPage) {
  const page = await newPage('light')
  await page.goto(`${app.url}/albums`)
  await openPanel(page, 'db')
  await app.fix()
  await page.getByRole('button', { name: 'Replay', exact: true }).click()
  await page.locator('[data-headline]').waitFor()
  await page.locator('.request-row', { hasText: 'replay' }).waitFor()
  await save(page, 'compare.png')
}

async function recheckPicture(app, newPage) {
  const page = await newPage('light')
  await page.setViewportSize({ width: 1360, height: 760 })
  await page.goto(`${app.url}/albums`)
  await page.getByRole('switch', { name: 'Recheck on restart' }).click()
  await page.getByTitle('3 requests will be sent again').waitFor()
  await app.save(app.broken)
  const results = page.locator('[data-recheck="changed"]')
  await results.click()
  await page.locator('.recheck-row', { hasText: '/albums' }).click()
  await page.locator('[data-headline]').waitFor()
  await results.click()
  await save(page, 'recheck.png')
}

async function frontEndPicture({ url }, newPage) {
  const page = await newPage('light')
  await page.setViewportSize({ width: 1360, height: 760 })
  await page.goto(url)
  await page.getByText('Dusk Rounds').waitFor()
  await page.getByRole('link', { name: 'Artists' }).click()
  await page.locator('[data-entry="view:per-row"]', { hasText: '6×' }).waitFor()
  await openPanel(page, 'db')
  await page.locator('.request-row', { hasText: 'album.list' }).first().click()
  await page.getByText('router.ts').first().waitFor()
  await save(page, 'front-end.png')
}

mkdirSync(FOLDER, { recursive: true })
await buildUi()
const browser = await launchChromium()
const newPage = (colorScheme) =>
  browser.newPage({ colorScheme, viewport: { width: 1360, height: 860 }, deviceScaleFactor: 1.5 })
try {
  for (const [start, take] of [
    [startDemo, demoPictures],
    [startAlbums, storyPicture],
    [startLibrary, recheckPicture],
    [startSpa, frontEndPicture],
  ]) {
    // `npm run screenshots -- frontEnd` takes only that one's.
    if (!take.name.startsWith(process.argv[2] ?? '')) continue
    const app = await start()
    await take(app, newPage).finally(app.stop)
  }
} finally {
  await browser.close()
}
