import Redis from 'ioredis'
import { expect, onTestFinished, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { describeWith, startRedis } from '../support/services.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const HOSTILE = '<b id="probe">x</b>'

describeWith('redis', 'the cache panel', () => {
  test.each(['light', 'dark'])('leads with a loop, and filters, in %s', async (colorScheme) => {
    const server = await startRedis()
    const redis = new Redis(server.url)
    onTestFinished(() => {
      redis.disconnect()
      return server.stop()
    })
    const app = lanternApp({ toolbar: { autoHide: false } }).get('/', async (c) => {
      await redis.multi().set('album:1', 'Blue').hset('cart', 'album', '1').exec()
      for (let id = 1; id <= 5; id++) await redis.get(`album:${id}`)
      await redis.mget('album:1', HOSTILE)
      await redis.get('cart').catch(() => {})
      return c.html('<!doctype html><html lang="en"><title>Shop</title><body></body>')
    })
    const page = await newPage({ colorScheme })
    await page.goto((await serveApp(app)).url)

    const panel = await openPanel(page, 'cache')
    expect(await panel.locator('.finding').allInnerTexts()).toEqual([
      expect.stringMatching(/Cache GET failed.*WRONGTYPE/s),
      expect.stringMatching(/Cache GET in a loop, 5 times, from .*cache-panel.test.ts.*MGET/s),
    ])
    expect(await panel.locator('.metrics').innerText()).toMatch(/Hits\s+2\s.*Misses\s+5/is)
    expect(await axeViolations(page)).toEqual([])
    const rows = () => panel.locator('tbody tr').allInnerTexts()
    await panel.getByRole('button', { name: 'Misses' }).click()
    await expect.poll(rows).toHaveLength(5)
    await panel.getByRole('searchbox').fill('probe')
    await expect.poll(rows).toEqual([expect.stringContaining(HOSTILE)])
    await panel.getByRole('button', { name: 'Details' }).click()
    await expect.poll(rows).toContainEqual(expect.stringContaining(`127.0.0.1:${server.port}`))

    const time = await openPanel(page, 'time')
    expect(await time.locator('.metrics').innerText()).toMatch(/Cache/i)
    expect(page.problems).toEqual([])
  })
})
