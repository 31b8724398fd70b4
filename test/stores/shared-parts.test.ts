import fs from 'node:fs'
import { expect, it } from 'vitest'
import { fileStore } from '../../src/stores/index.ts'
import { lanternApp, watchWarnings } from '../support/app.ts'
import {
  closedAfterTest,
  constant,
  idsIn,
  recordFiles,
  sample,
  saveAgain,
  scratchDir,
  storedText,
} from './samples.ts'

const open = (dir, options?) => closedAfterTest(fileStore({ dir, ...options }))
const tableOf = (name) => constant([name, 'r'.repeat(2000)])
const routes = tableOf('the-route-table')
const countIn = (text, sought) => text.split(sought).length - 1

async function saved(store, ids, { table = routes, bytes = 0 } = {}) {
  const profiles = ids.map((id) =>
    sample(id, {
      entries: [{ name: 'config', label: 'Hono', value: 4 }],
      collectors: { config: { routes: table }, note: { text: id + 'x'.repeat(bytes) } },
    }),
  )
  for (const profile of profiles) await saveAgain(store, profile)
  return profiles
}

async function expectWhole(store, profiles) {
  for (const profile of profiles) expect(await store.get(profile.id)).toEqual(profile)
}

it("writes an app's route table once in a file, and gives each profile whole", async () => {
  const dir = scratchDir()
  const store = open(dir)
  const app = lanternApp({ store, enabled: true, strict: true })
  for (let n = 0; n < 40; n++) app.get(`/route-${n}`, (c) => c.text('ok'))
  const profiles = []
  const { save } = store
  store.save = (profile, bytes) => profiles.push(profile) && save(profile, bytes)
  for (let n = 0; n < 5; n++) await app.request('/route-0')
  // Before they are written, and then from another process.
  await expectWhole(store, profiles.toReversed())
  await expectWhole(open(dir), profiles)
  expect(profiles.map(({ collectors }) => collectors.config.routes.length)).toEqual(
    Array(5).fill(41),
  )
  expect(countIn(storedText(dir), '/route-39')).toBe(1)
  // Other tools find a record on every line.
  const lines = storedText(dir).trim().split('\n')
  expect(lines.map((line) => JSON.parse(line).summary.url)).toEqual(Array(5).fill('/route-0'))
})

it('follows a part that changes within a file', async () => {
  const dir = scratchDir()
  const store = open(dir)
  const before = await saved(store, ['a', 'b'])
  const after = await saved(store, ['c', 'd'], { table: tableOf('a-longer-table') })
  expect(recordFiles(dir)).toHaveLength(1)
  await expectWhole(open(dir), [...before, ...after])
})

it('keeps every listed profile whole through eviction, updates and compaction', async () => {
  const warnings = watchWarnings()
  const dir = scratchDir()
  const store = open(dir, { maxBytes: 60_000 })
  const latest = new Map()
  for (let n = 0; n < 60; n++) {
    const [profile] = await saved(store, [`p${n}`], { bytes: 500 })
    latest.set(profile.id, profile)
    // Also of the records that hold the parts.
    const update = { ...latest.get(`p${n - (n % 3)}`), status: 200 + n }
    await saveAgain(store, update)
    latest.set(update.id, update)
    expect(storedText(dir).length).toBeLessThanOrEqual(60_000)
    // No record that an update has replaced comes back, although it held the parts.
    const listed = await store.list()
    expect(listed.map(({ status }) => status)).toEqual(
      listed.map(({ id }) => latest.get(id).status),
    )
  }
  const reader = open(dir)
  const ids = await idsIn(reader)
  expect(ids.slice(0, 10)).toEqual([...latest.keys()].reverse().slice(0, 10))
  await expectWhole(
    reader,
    ids.map((id) => latest.get(id)),
  )
  expect(warnings()).toEqual([])
})

it('gives a pin a record of version 1, which outlives its segment', async () => {
  const dir = scratchDir()
  const store = open(dir)
  const [, pinned] = await saved(store, ['a', 'b'])
  await store.pin('b', true)
  await store.clear()
  expect(JSON.parse(storedText(dir))).toEqual({
    version: 1,
    sequence: expect.any(Number),
    summary: expect.any(Object),
    profile: pinned,
  })
})

it.each([
  ['removed', () => ''],
  ['cut short', (line) => `${line.slice(0, -100)}\n`],
])(
  "loses only one collector's data if the line with the parts is %s, and says so",
  async (_, damage) => {
    watchWarnings()
    const dir = scratchDir()
    await saved(open(dir), ['a', 'b', 'c'])
    const [file] = recordFiles(dir)
    fs.writeFileSync(file, storedText(dir).replace(/^.*\n/, damage))
    for (const id of ['b', 'c']) {
      const { collectors, entries, errors } = await open(dir).get(id)
      expect(collectors).toEqual({ note: { text: id } })
      expect(entries).toMatchObject([
        {
          name: 'config',
          value: 'lost',
          details: { Lost: expect.stringContaining('damaged or gone') },
        },
      ])
      expect(errors).toEqual([])
    }
  },
)

it.each([
  ['line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['order', (text) => text.match(/.*\n/g).reverse().join('')],
])('opens a file whose %s an editor has changed', async (_, change) => {
  const dir = scratchDir()
  const profiles = await saved(open(dir), ['a', 'b', 'c'])
  fs.writeFileSync(recordFiles(dir)[0], change(storedText(dir)))
  await expectWhole(open(dir), profiles)
})

it('keeps one copy of a part as it merges the segments of many updates', async () => {
  const dir = scratchDir()
  const store = open(dir)
  const profiles = []
  for (let n = 0; n < 210; n++) {
    const [profile] = await saved(store, [`p${n}`])
    profiles.push({ ...profile, status: 201 })
    await saveAgain(store, profiles.at(-1))
  }
  const texts = recordFiles(dir).map((file) => fs.readFileSync(file, 'utf8'))
  expect(texts.length).toBeLessThan(100)
  expect(texts.map((text) => countIn(text, 'the-route-table'))).toEqual(texts.map(() => 1))
  await expectWhole(
    open(dir),
    profiles.filter((_, at) => at % 20 === 0),
  )
})

it('does not take an abridged record that was cut short for one of a newer release', async () => {
  watchWarnings()
  const dir = scratchDir()
  await saved(open(dir), ['a'])
  const [file] = recordFiles(dir)
  const line = storedText(dir)
  for (let length = 1; length < 60; length++) {
    fs.writeFileSync(file, line.slice(0, length))
    await open(dir).clear()
    expect(recordFiles(dir)).toEqual([])
  }
})
