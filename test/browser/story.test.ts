import { expect, onTestFinished, test } from 'vitest'
import { startAlbums } from '../examples/story.ts'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()

test('find an N+1, fix it, and prove it with Replay', { timeout: 180_000 }, async () => {
  const app = await startAlbums()
  onTestFinished(app.stop)
  const page = await newPage()
  const response = await page.goto(`${app.url}/albums`)
  const before = response.headers()['x-lantern-profile']
  const shown = await page.locator('body > ul').innerText()

  const finding = await (await openPanel(page, 'db')).locator('.finding').first().innerText()
  expect(finding).toMatch(/25 times.*albums\.ts:22/s)

  await app.fix()
  await page.getByRole('button', { name: 'Replay', exact: true }).click()

  const headline = await page.locator('[data-headline]').innerText()
  // The first profile was recorded by a process that is gone.
  const { profiles } = await (await fetch(`${app.url}/_lantern/api/profiles?path=albums`)).json()
  expect(profiles).toMatchObject([
    { replayOf: before, facts: { queries: 2 } },
    { id: before, facts: { queries: 26 } },
  ])
  const [, ...times] = /^26 queries → 2, ([\d.]+ m?s) → ([\d.]+ m?s)$/.exec(headline) ?? []
  expect(times, headline).toHaveLength(2)
  // A time is rounded to the millisecond, or from a second on to three figures.
  for (const [at, time] of times.toReversed().entries()) {
    const [scale, errorMs] = time.endsWith('ms') ? [1, 0.5] : [1000, 50]
    const shownMs = Number.parseFloat(time) * scale
    expect(Math.abs(shownMs - profiles[at].durationMs)).toBeLessThanOrEqual(errorMs)
  }

  await page.reload()
  expect(await page.locator('body > ul').innerText()).toBe(shown)
  expect(await page.locator('[data-entry="db"] b').innerText()).toMatch(/^2 /)
})
