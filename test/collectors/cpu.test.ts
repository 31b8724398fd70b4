import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { Hono } from 'hono'
import { expect, it } from 'vitest'
import { cpuCollector } from '../../collectors/cpu/index.ts'
import { scratchDir } from '../stores/samples.ts'
import { gate, lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'
import { rankAlbums } from './cpu-fixtures/albums.ts'

const ASK = { headers: { 'x-lantern-cpu': '1' } }
const FIXTURES = join(import.meta.dirname, 'cpu-fixtures')
// Long enough for the sampling thread to get its turn on a busy machine.
const work = () => rankAlbums([{ title: 'Blue' }], 400)
const entryOf = (profile) => profile.entries.find(({ name }) => name === 'cpu')
const namesIn = (profile) => profile.collectors.cpu.frames.map(({ name }) => name)

/** `hold()` starts a recorded request that waits, and gives the function that lets it end. */
async function serveCpuApp(
  options?,
  app = lanternApp({ collectors: { cpu: cpuCollector(options) } }),
) {
  const held = []
  app.get('/work', (c) => c.json(work()))
  app.get('/fail', () => {
    throw new Error(`${work()}`)
  })
  app.get('/held', async (c) => {
    const { open, opened } = gate()
    held.push(open)
    await opened
    return c.text('ok')
  })
  const site = await serveApp(app)
  async function hold() {
    const count = held.length
    const profile = site.profile('/held', ASK)
    await expect.poll(() => held.length).toBe(count + 1)
    return () => {
      held[count]()
      return profile
    }
  }
  return { ...site, hold }
}

it('is off without the header', async () => {
  const site = await serveCpuApp()
  for (const headers of [{}, { 'x-lantern-cpu': '0' }]) {
    const profile = await site.profile('/work', { headers })
    expect([profile.collectors.cpu, entryOf(profile)]).toEqual([null, undefined])
  }
})

it.each(['/work', '/fail'])('records %s, with totals that add up', async (path) => {
  const profile = await (await serveCpuApp()).profile(path, ASK)
  const { cpu } = profile.collectors
  expect(profile.errors).toEqual([])
  expect(entryOf(profile)).toMatchObject({ label: 'CPU', status: 'ok', panel: { builtin: 'cpu' } })
  expect(cpu).toMatchObject({ overlapping: 0, cut: false })
  expect(cpu.frames).toContainEqual(expect.objectContaining({ name: 'rankAlbums', user: true }))
  expect(cpu.frames.filter(({ file }) => file === 'node:inspector')).toEqual([])
  expect(cpu.userMs).toBeGreaterThan(0)
  for (const times of [cpu.nodes.ownUs, cpu.timeline.us]) {
    expect(times.reduce((sum, us) => sum + us) / 1000).toBeCloseTo(cpu.busyMs + cpu.idleMs, 3)
  }
  expect(profile.collectors.time.spans[0].name).toBe('Starting the CPU profiler')
})

it('tells waiting from working', async () => {
  const app = lanternApp({ collectors: { cpu: cpuCollector() } })
  app.get('/wait', (c) => sleep(500).then(() => c.text('ok')))
  const site = await serveCpuApp(undefined, app)
  const waiting = (await site.profile('/wait', ASK)).collectors.cpu
  const working = (await site.profile('/work', ASK)).collectors.cpu
  // Both last a set time by the clock, 500 and 400 ms, however busy the machine is.
  expect(waiting.idleMs).toBeGreaterThan(400)
  expect(waiting.userMs).toBeLessThan(waiting.idleMs / 4)
  expect(working.userMs).toBeGreaterThan(300)
  expect(working.idleMs).toBeLessThan(working.userMs / 4)
})

it('records requests at once, says that they overlapped, and refuses a fifth', async () => {
  const site = await serveCpuApp({ maxMs: 60_000 })
  const releases = []
  for (let n = 0; n < 4; n++) releases.push(await site.hold())
  const fifth = await site.profile('/work', ASK)
  expect(fifth).toMatchObject({ status: 200, collectors: { cpu: { refused: expect.any(String) } } })
  for (const release of releases) {
    const profile = await release()
    expect(namesIn(profile)).toContain('rankAlbums')
    expect(entryOf(profile)).toMatchObject({
      status: 'warn',
      details: { 'Overlapping requests': 4 },
    })
  }
  expect(namesIn(await site.profile('/work', ASK))).toContain('rankAlbums')
})

it('stops recording a request that does not end, and frees its place', async () => {
  const site = await serveCpuApp({ maxMs: 1 })
  const releases = []
  for (let n = 0; n < 5; n++) releases.push(await site.hold())
  for (const release of releases) {
    const profile = await release()
    expect(profile.collectors.cpu.cut).toBe(true)
    expect(entryOf(profile).details.Stopped).toBe('before the request ended')
  }
})

it('stops its recordings when Lantern is closed', async () => {
  const middleware = testLantern({ collectors: { cpu: cpuCollector() } })
  const app = new Hono().use(middleware).get('/never', () => {
    started++
    return new Promise(() => {})
  })
  let started = 0
  const site = await serveApp(app)
  for (let n = 0; n < 4; n++) site.fetch('/never', ASK).catch(() => {})
  await expect.poll(() => started).toBe(4)
  await middleware.close()
  expect(namesIn(await (await serveCpuApp()).profile('/work', ASK))).toContain('rankAlbums')
})

it.each(['tsx', 'a bundle'])('maps frames to the source under %s', async (how) => {
  const source = join(FIXTURES, 'app.ts')
  const outfile = join(scratchDir(), 'app.mjs')
  if (how === 'a bundle') {
    const banner = {
      js: `const require = (await import('node:module')).createRequire(import.meta.url)`,
    }
    await build({
      entryPoints: [source],
      outfile,
      bundle: true,
      platform: 'node',
      format: 'esm',
      sourcemap: true,
      banner,
    })
  }
  const args = how === 'tsx' ? ['--import', 'tsx', source] : [outfile]
  const { stdout } = await promisify(execFile)(process.execPath, args)
  const { unasked, cpu, debuggerUrl } = JSON.parse(stdout.trim().split('\n').at(-1))
  const places = cpu.frames.filter(({ user }) => user).map((f) => `${f.name} ${f.file}:${f.line}`)
  expect(places).toContain(`rankAlbums ${FIXTURES}/albums.ts:13`)
  expect(places).toContain(`scoreAlbum ${FIXTURES}/albums.ts:20`)
  expect(places.filter((place) => /\/(src|collectors\/cpu)\//.test(place))).toEqual([])
  expect([unasked, debuggerUrl]).toEqual([null, null])
})

it('explains a wrong maxMs', () => {
  expect(() => cpuCollector({ maxMs: '5' })).toThrow(`"maxMs" must be a number above 0, not '5'.`)
})
