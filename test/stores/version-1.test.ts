import { createHash } from 'node:crypto'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { fileStore, redisStore } from '../../src/stores/index.ts'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { describeWith, startRedis } from '../support/services.ts'
import { openPanel } from '../support/toolbar.ts'
import { closedAfterTest, recordFiles, redisClient, scratchDir } from './samples.ts'

// A folder as the first release wrote it. Users have such folders, so when one of these tests
// fails, it is the code that must change, never the sample.
const SAMPLE = join(import.meta.dirname, 'fixtures/version-1')
const lines = recordFiles(SAMPLE).map((path) => readFileSync(path, 'utf8'))
const [pinned, latest] = lines.map((line) => JSON.parse(line))
const newPage = useBrowser()

it('the sample is as it was written', () => {
  expect(lines.map((text) => createHash('sha256').update(text).digest('hex').slice(0, 16))).toEqual(
    ['67e243d09eef4bca', 'da37a9d62a724d57'],
  )
})

function sampleStore() {
  const dir = scratchDir()
  cpSync(SAMPLE, dir, { recursive: true })
  return closedAfterTest(fileStore({ dir }))
}

async function expectWhole(store) {
  const warnings = watchWarnings()
  expect(await store.list()).toEqual([latest.summary, { ...pinned.summary, pinned: true }])
  for (const { profile } of [pinned, latest]) expect(await store.get(profile.id)).toEqual(profile)
  expect(warnings()).toEqual([])
}

it('opens a folder of version 1 whole', () => expectWhole(sampleStore()))

it('draws every panel of a profile of version 1', async () => {
  const site = await serveApp(lanternApp({ store: sampleStore() }))
  const page = await newPage()
  await page.goto(`${site.url}/_lantern#${pinned.profile.id}`)
  const shown = {
    request: 'user-agent',
    time: 'listAlbums',
    memory: 'MB',
    config: 'Albums',
    db: 'server.ts',
    session: 'page',
    services: 'ranking',
    events: 'audit',
    errors: 'Rankings are stale',
    logs: 'Slow ranking',
    http: '/rates',
    validation: 'page',
    cpu: 'listAlbums',
    cart: 'Żółć',
  }
  expect(pinned.profile.entries.map(({ name }) => name)).toEqual(Object.keys(shown))
  for (const [name, text] of Object.entries(shown)) {
    const panel = await openPanel(page, name)
    await expect.poll(() => panel.textContent()).toContain(text)
    expect(await panel.locator('.finding.error').count()).toBe(0)
  }
  expect(page.problems).toEqual([])
})

describeWith('redis', 'redisStore', () => {
  it('opens the keys of version 1 whole', async () => {
    const redis = await startRedis()
    onTestFinished(redis.stop)
    const client = redisClient(redis.url)
    for (const [position, line] of lines.entries()) {
      const { profile, ...head } = JSON.parse(line)
      await client.hset('lantern:records', profile.id, line)
      await client.hset('lantern:heads', profile.id, JSON.stringify(head))
      await client.zadd('lantern:order', position, profile.id)
      await client.incrby('lantern:bytes', Buffer.byteLength(line))
    }
    await client.sadd('lantern:pinned', pinned.profile.id)
    await expectWhole(closedAfterTest(redisStore({ url: redis.url })))
  })
})
