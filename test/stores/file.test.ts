import fs from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { defaultDir } from '../../src/stores/file/default-dir.ts'
import { retryWhileBusy } from '../../src/stores/file/retry.ts'
import { fileStore } from '../../src/stores/index.ts'
import { watchWarnings } from '../support/app.ts'
import {
  closedAfterTest,
  idsIn,
  recordFiles,
  save,
  saveAgain,
  saveEach,
  scratchDir,
  storedText,
} from './samples.ts'

const open = (dir, options?) => closedAfterTest(fileStore({ dir, ...options }))
const modeOf = (path) => fs.statSync(path).mode & 0o777

async function filled(dir, ids) {
  const store = open(dir)
  const profiles = ids.map((id) => save(store, id, { bytes: 100 }))
  await store.flush()
  return { store, profiles, file: recordFiles(dir).at(-1) }
}

it('makes its folder only when it writes, and for its owner alone', async () => {
  const cache = join(scratchDir(), 'cache')
  const dir = join(cache, 'profiles')
  const store = open(pathToFileURL(dir))
  await store.list()
  save(store, 'a')
  expect(fs.existsSync(cache)).toBe(false)
  await store.pin('a', true)
  await store.clear()
  save(store, 'b')
  await store.flush()
  expect(modeOf(dir)).toBe(0o700)
  expect(modeOf(cache)).toBe(0o777 & ~process.umask())
  expect(fs.readdirSync(dir).map((name) => modeOf(join(dir, name)))).toEqual([0o600, 0o600, 0o600])
})

it('keeps its files within the budget across restarts, and touches no others', async () => {
  const dir = scratchDir()
  fs.writeFileSync(join(dir, 'notes.txt'), 'mine')
  for (let restart = 0; restart < 5; restart++) {
    const store = open(dir, { maxBytes: 50_000 })
    for (let n = 0; n < 20; n++) {
      save(store, `p${restart}-${n}`, { bytes: 50 * n })
      await store.flush()
      expect(storedText(dir).length).toBeLessThanOrEqual(50_000)
    }
  }
  await open(dir).clear()
  expect(fs.readdirSync(dir).sort()).toEqual(['last-clear', 'notes.txt'])
})

it('bounds the number of files that many restarts leave', async () => {
  const dir = scratchDir()
  const { file } = await filled(dir, ['old'])
  for (let n = 0; n < 250; n++) fs.copyFileSync(file, join(dir, `profiles-${n}-0.jsonl`))
  await filled(dir, ['new'])
  expect(recordFiles(dir)).toHaveLength(200)
  expect(await idsIn(open(dir))).toEqual(['new', 'old'])
})

it('evicts nothing for the number of files that updates make', async () => {
  const dir = scratchDir()
  const store = open(dir)
  for (let n = 0; n < 230; n++) await saveAgain(store, (await saveEach(store, `p${n}-`, 1, 0))[0])
  expect(await idsIn(open(dir))).toHaveLength(230)
  expect(recordFiles(dir).length).toBeLessThanOrEqual(200)
})

it('stays within its budget through updates, past the lock of a killed process', async () => {
  const dir = scratchDir()
  fs.writeFileSync(join(dir, 'removal.lock'), '')
  fs.utimesSync(join(dir, 'removal.lock'), 1, 1)
  const store = open(dir, { maxBytes: 50_000 })
  const profiles = await saveEach(store, 'p', 4, 8000)
  await store.pin('p1', true)
  for (let status = 0; status < 20; status++) {
    await saveAgain(store, { ...profiles[status % 4], status })
    expect(storedText(dir).length).toBeLessThanOrEqual(50_000)
  }
  expect((await open(dir).list()).map(({ status }) => status)).toEqual([19, 18, 17, 16])
  expect(fs.readdirSync(dir)).not.toContain('removal.lock')
})

it('tries a busy file again, and no other', async () => {
  const failingWith =
    (...codes) =>
    async () => {
      if (codes.length > 0) throw Object.assign(new Error(codes[0]), { code: codes.shift() })
      return 'done'
    }
  expect(await retryWhileBusy(failingWith('EBUSY', 'EPERM'))).toBe('done')
  await expect(retryWhileBusy(failingWith('EACCES'))).rejects.toThrow('EACCES')
})

it('loses only the damaged profile, wherever the damage is', async () => {
  watchWarnings()
  const dir = scratchDir()
  const { profiles, file } = await filled(dir, ['a', 'b', 'c'])
  const whole = fs.readFileSync(file)
  const start = whole.indexOf('\n') + 1
  const end = whole.indexOf('\n', start)
  const damage = fc.tuple(
    fc.integer({ min: start, max: end - 8 }),
    fc.uint8Array({ minLength: 8, maxLength: 8 }),
  )
  const property = fc.asyncProperty(damage, async ([at, bytes]) => {
    const damaged = Buffer.from(whole)
    damaged.set(bytes, at)
    fs.writeFileSync(file, damaged)
    const store = open(dir)
    expect(await idsIn(store)).toEqual(expect.arrayContaining(['a', 'c']))
    expect([await store.get('a'), await store.get('c')]).toEqual([profiles[0], profiles[2]])
  })
  await fc.assert(property, { seed: 8, numRuns: 60 })
})

it('stops listing a profile whose body is damaged, and says so once', async () => {
  const lines = watchWarnings()
  const dir = scratchDir()
  const { store, file } = await filled(dir, ['a', 'b'])
  fs.writeFileSync(file, `${fs.readFileSync(file, 'utf8').replace('xxx', '"""')}junk\n`)
  expect(await store.get('a')).toBeUndefined()
  expect(await idsIn(store)).toEqual(['b'])
  expect(lines()).toEqual([expect.stringContaining('A damaged profile')])
})

it('goes on after its segment is cut short, or its folder removed', async () => {
  const dir = scratchDir()
  const { store, file } = await filled(dir, ['a', 'b'])
  expect(await idsIn(store)).toEqual(['b', 'a'])
  fs.truncateSync(file, fs.statSync(file).size - 20)
  save(store, 'c')
  expect(await idsIn(store)).toEqual(['c', 'a'])
  const changes = []
  store.subscribe(({ id }) => changes.push(id))
  await store.list()
  fs.rmSync(dir, { recursive: true })
  save(store, 'd')
  await store.flush()
  await filled(dir, ['e'])
  expect(await idsIn(open(dir))).toEqual(['e', 'd'])
  await expect.poll(() => changes).toEqual(['e'])
})

it('works from memory while it cannot write, says so once, and catches up', async () => {
  const lines = watchWarnings()
  const obstacle = join(scratchDir(), 'cache')
  fs.writeFileSync(obstacle, '')
  const dir = join(obstacle, 'profiles')
  const store = open(dir)
  const pinned = save(store, 'a')
  save(store, 'cleared')
  expect(await store.pin('a', true)).toBe(true)
  await store.clear()
  save(store, 'b')
  expect(await idsIn(store)).toEqual(['b', 'a'])
  expect(await store.get('a')).toEqual(pinned)
  expect(lines()).toEqual([
    expect.stringMatching(/can't be kept in .*cache.profiles, so new ones wait/),
  ])
  fs.rmSync(obstacle)
  await expect.poll(() => open(dir).list()).toMatchObject([{ id: 'b' }, { id: 'a', pinned: true }])
})

it('has a default folder for each app, which its scripts share', () => {
  const root = scratchDir()
  for (const path of ['node_modules', 'shop', 'blog', 'blog/node_modules']) {
    fs.mkdirSync(join(root, path))
  }
  for (const path of ['', 'shop', 'blog']) fs.writeFileSync(join(root, path, 'package.json'), '{}')
  const dirOf = (script, cwd) => defaultDir(join(root, script), join(root, cwd)).slice(root.length)
  const shop = dirOf('shop/src/server.ts', 'shop')
  expect(shop).toMatch(/^\/node_modules\/\.cache\/hono-lantern\/shop-[\da-f]{8}$/)
  expect(dirOf('shop/bin/worker.ts', 'shop')).toBe(shop)
  expect(dirOf('node_modules/vite/bin/vite.js', 'shop')).toBe(shop)
  expect(dirOf('blog/server.ts', 'blog')).toMatch(/^\/blog\/node_modules\/\.cache\//)
  expect(dirOf('shop/server.ts', '')).not.toBe(dirOf('server.ts', ''))
})
