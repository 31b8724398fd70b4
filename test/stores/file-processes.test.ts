import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { fileStore } from '../../src/stores/index.ts'
import { freePort } from '../support/free-port.ts'
import { bundleApp, startApp } from './processes.ts'
import { idsIn, scratchDir, storedText } from './samples.ts'

// Outside the checkout, so that the app finds no package.
const home = mkdtempSync(join(tmpdir(), 'lantern-app-'))
let script
beforeAll(async () => {
  chmodSync(home, 0o755)
  writeFileSync(join(home, 'package.json'), '{}')
  script = await bundleApp(home)
})
afterAll(() => rmSync(home, { recursive: true }))

it.each(['SIGTERM', 'SIGKILL'])('keeps the history across %s, unasked', async (signal) => {
  const first = await startApp(script, {}, { cwd: home })
  expect((await (await fetch(`${first.url}/process`)).json()).signalHandlers).toEqual([])
  const id = await first.visit('/albums')
  const cache = join(home, 'node_modules/.cache/hono-lantern')
  await expect.poll(() => storedText(join(cache, readdirSync(cache)[0]))).toContain(id)
  const seen = await first.visit('/seen')
  await first.api(`profiles/${seen}`)
  first.child.kill(signal)
  expect(await first.exited).toBe(signal)
  const second = await startApp(script, {}, { cwd: home })
  expect(await (await second.api(`profiles/${id}`)).json()).toMatchObject({ url: '/albums' })
  expect((await second.urls())[0]).toBe('/seen')
})

it.each([
  ['close', 0],
  ['exit', 0],
  ['crash', 1],
])('keeps the last profile at %s, and lets the process end', async (how, code) => {
  const dir = join(scratchDir(), 'new')
  const app = await startApp(script, { file: { dir } })
  await app.api('settings')
  const id = await app.visit(`/end/${how}`)
  expect(await app.exited).toBe(code)
  expect(await idsIn(fileStore({ dir }))).toEqual([id])
})

it('loses nothing when two processes share a folder, and a third is killed at work', async () => {
  const dir = scratchDir()
  const [one, two, doomed] = await Promise.all(
    [1, 2, 3].map(() => startApp(script, { file: { dir } })),
  )
  const visits = (app) => Promise.all(Array.from({ length: 60 }, (_, n) => app.visit(`/${n}`)))
  const busy = visits(doomed).catch(() => {})
  const killing = doomed.visit('/').then(() => doomed.child.kill('SIGKILL'))
  const [ofOne, ofTwo] = await Promise.all([visits(one), visits(two), busy, killing])
  await expect
    .poll(() => idsIn(fileStore({ dir })))
    .toEqual(expect.arrayContaining([...ofOne, ...ofTwo]))
  await two.post(`profiles/${ofOne[7]}/pin`, { pinned: true })
  await one.post('clear')
  expect(await two.urls()).toEqual(['/7'])
})

it('serves the app and its profiles from a read-only folder', async () => {
  const dir = scratchDir()
  chmodSync(dir, 0o555)
  // Root may write anywhere.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {}
  const app = await startApp(script, { file: { dir } }, { cwd: home, ...user })
  for (const path of ['/a', '/b']) {
    expect((await app.api(`profiles/${await app.visit(path)}`)).status).toBe(200)
  }
  await app.visit('/end/close')
  expect(await app.exited).toBe(0)
  expect(app.problems).toEqual([expect.stringContaining('EACCES')])
})

it('keeps what it has when the disk takes only a part of a write', async () => {
  const dir = scratchDir()
  const before = await startApp(script, { file: { dir } })
  await before.api(`profiles/${await before.visit('/before')}`)
  const prefix = ['sh', '-c', 'ulimit -f 1; exec "$@"', 'sh']
  const app = await startApp(script, { file: { dir } }, { prefix })
  for (const path of ['/a', '/b']) await app.api(`profiles/${await app.visit(path)}`)
  expect(await app.urls()).toEqual(['/b', '/a', '/before'])
  await expect.poll(() => app.problems).toEqual([expect.stringContaining('EFBIG')])
  await expect.poll(() => readdirSync(dir)).toHaveLength(1)
})

it('touches no disk while Lantern is disabled', async () => {
  const dir = join(scratchDir(), 'never')
  const app = await startApp(script, { file: { dir }, enabled: false })
  await app.visit('/end/close')
  expect([await app.exited, existsSync(dir)]).toEqual([0, false])
})

it('names the install command when ioredis is missing, and the app goes on', async () => {
  const app = await startApp(script, { redis: { url: `redis://127.0.0.1:${await freePort()}` } })
  await app.visit('/a')
  expect(await app.urls()).toEqual(['/a'])
  await expect.poll(() => app.problems).toEqual([expect.stringContaining('"npm install ioredis"')])
})
