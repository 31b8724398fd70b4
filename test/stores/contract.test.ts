import { randomUUID } from 'node:crypto'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { Log } from '../../src/profiler/log.ts'
import { summarize } from '../../src/profiler/profile.ts'
import { fileStore, memoryStore, redisStore } from '../../src/stores/index.ts'
import { watchWarnings } from '../support/app.ts'
import { describeWith, startRedis } from '../support/services.ts'
import {
  closedAfterTest,
  idsIn,
  redisClient,
  sample,
  save,
  saveAgain,
  saveEach,
  scratchDir,
  storedText,
} from './samples.ts'

/** `place(options)` gives a function that opens a store, always on the same new place. */
function everyStore(place) {
  it('starts empty', async () => {
    const store = place()()
    expect(await store.list()).toEqual([])
    expect(await store.get('../none')).toBeUndefined()
    expect(await store.pin('none', true)).toBe(false)
    await store.clear()
  })

  it('shows a profile as soon as it is saved, and after it is written', async () => {
    const store = place()()
    const profile = save(store, 'a', { url: '/żółć/😀?x="\n\ud800' })
    const atOnce = Promise.all([store.get('a'), store.list()])
    expect(await atOnce).toEqual([profile, [summarize(profile)]])
    await store.flush?.()
    expect([await store.get('a'), await store.list()]).toEqual([profile, [summarize(profile)]])
  })

  it('lists by start, and those of one millisecond by saving', async () => {
    const store = place()()
    for (const [id, startedAt] of Object.entries({ b: 2, c: 3, d: 3, a: 1 })) {
      save(store, id, { startedAt })
    }
    expect(await idsIn(store)).toEqual(['d', 'c', 'b', 'a'])
  })

  it('replaces a profile that is saved again, and keeps its pin', async () => {
    const store = place()()
    save(store, 'a')
    expect(await store.pin('a', true)).toBe(true)
    const updated = save(store, 'a', { status: 500 })
    expect(await store.list()).toEqual([summarize(updated, true)])
    const again = save(store, 'a', { status: 404 })
    await store.clear()
    expect(await store.get('a')).toEqual(again)
  })

  it('clears all but the pinned, and those too once they are unpinned', async () => {
    const store = place()()
    for (const id of ['a', 'b', 'c']) save(store, id)
    await store.pin('b', true)
    await store.clear()
    save(store, 'd')
    expect(await idsIn(store)).toEqual(['d', 'b'])
    await store.pin('b', false)
    expect(await store.list()).toMatchObject([{ pinned: false }, { id: 'b', pinned: false }])
    await store.clear()
    expect(await store.list()).toEqual([])
  })

  it('drops the oldest unpinned to stay within its bytes', async () => {
    const store = place({ maxBytes: 100_000 })()
    save(store, 'pinned')
    await store.pin('pinned', true)
    const updated = save(store, 'pinned', { status: 500 })
    for (let n = 0; n < 100; n++) {
      save(store, `p${n}`, { bytes: 4000 })
      await store.flush?.()
    }
    const ids = await idsIn(store)
    expect(ids.length).toBeGreaterThan(15)
    expect(ids.length).toBeLessThan(25)
    expect(ids).toEqual([...ids.slice(1).map((_, n) => `p${99 - n}`), 'pinned'])
    expect(await store.get('pinned')).toEqual(updated)
  })

  it.each([1000, 9000, 30_000])(
    'evicts nothing for the superseded copies of %i bytes',
    async (bytes) => {
      const store = place({ maxBytes: 100_000 })()
      const others = []
      for (let n = 0; n < 20; n++) {
        others.unshift(save(store, `p${n}`, { bytes: 2500 }).id)
        for (let again = 0; again < 5; again++) {
          save(store, 'poller', { bytes, startedAt: 1, status: n })
          await store.flush?.()
        }
      }
      expect(await idsIn(store)).toEqual([...others, 'poller'])
      expect(await store.get('poller')).toMatchObject({ status: 19 })
    },
  )

  it('evicts nothing from a full history for an update', async () => {
    const store = place({ maxBytes: 100_000 })()
    const profiles = await saveEach(store, 'p', 40, 4000)
    const ids = await idsIn(store)
    for (const profile of profiles.slice(-ids.length)) await saveAgain(store, profile)
    expect(await idsIn(store)).toEqual(ids)
  })

  it.each(['evicted', 'cleared'])(
    'pushes no newer profile out for one that was %s',
    async (how) => {
      const store = place({ maxBytes: 100_000 })()
      const [old] = await saveEach(store, 'old', 1, 100)
      if (how === 'cleared') await store.clear()
      await saveEach(store, 'p', how === 'cleared' ? 18 : 40, 4000)
      const ids = await idsIn(store)
      expect(ids).not.toContain(old.id)
      for (const bytes of [100, 100, 5000, 40_000, 200_000, 100]) {
        await saveAgain(store, sample(old.id, { startedAt: old.startedAt, bytes }))
        expect((await idsIn(store)).filter((id) => id !== old.id)).toEqual(ids)
      }
    },
  )

  it('drops an old profile that outgrows the budget, and not the newer ones', async () => {
    const store = place({ maxBytes: 100_000 })()
    const [{ id, startedAt }] = await saveEach(store, 'p', 3, 100)
    await saveAgain(store, sample(id, { startedAt, bytes: 200_000 }))
    expect(await idsIn(store)).toEqual(['p2', 'p1'])
    await saveAgain(store, sample('p2', { bytes: 200_000 }))
    expect(await idsIn(store)).toEqual(['p2'])
  })

  it('keeps the latest profile even if it is over the budget by itself', async () => {
    const store = place({ maxBytes: 10_000 })()
    save(store, 'small')
    const large = save(store, 'large', { bytes: 50_000 })
    await store.flush?.()
    expect(await idsIn(store)).toEqual(['large'])
    expect(await store.get('large')).toEqual(large)
  })

  it('loses nothing of a burst that fits', async () => {
    const store = place({ maxBytes: 8_000_000 })()
    for (let n = 0; n < 500; n++) save(store, `p${n}`, { bytes: 8000 })
    await store.flush?.()
    expect(await idsIn(store)).toHaveLength(500)
  })

  it('agrees with a plain map after any series of calls', async () => {
    const call = fc.tuple(
      fc.constantFrom('save', 'save', 'save', 'pin', 'unpin', 'clear', 'flush'),
      fc.constantFrom('a', 'b', 'c'),
    )
    const property = fc.asyncProperty(fc.array(call, { minLength: 8 }), async (calls) => {
      const store = place()()
      const model = new Map()
      for (const [name, id] of calls) {
        const known = model.get(id)
        if (name === 'save') model.set(id, { ...known, profile: save(store, id) })
        else if (name === 'flush') await store.flush?.()
        else if (name === 'clear') {
          await store.clear()
          for (const [other, { pinned }] of model) if (!pinned) model.delete(other)
        } else {
          expect(await store.pin(id, name === 'pin')).toBe(known !== undefined)
          if (known) known.pinned = name === 'pin'
        }
      }
      const rows = [...model.values()].map(({ profile, pinned }) => summarize(profile, pinned))
      expect(await store.list()).toEqual(rows.sort((a, b) => b.startedAt - a.startedAt))
      for (const [id, { profile }] of model) expect(await store.get(id)).toEqual(profile)
    })
    await fc.assert(property, { seed: 8, numRuns: 30 })
  })
}

function everyLastingStore(place) {
  it('gives profiles, pins and clears to the next store on its place', async () => {
    const open = place()
    const first = open()
    const kept = save(first, 'kept')
    save(first, 'gone')
    await first.pin('kept', true)
    await first.close()
    const second = open()
    expect(await idsIn(second)).toEqual(['gone', 'kept'])
    await second.clear()
    expect(await open().list()).toEqual([summarize(kept, true)])
  })

  it('keeps the update of a profile that another store pinned', async () => {
    const open = place()
    const [recorder, viewer] = [open(), open()]
    save(recorder, 'a')
    await recorder.flush()
    await viewer.pin('a', true)
    const updated = save(recorder, 'a', { status: 500 })
    await recorder.flush()
    await viewer.clear()
    expect(await recorder.get('a')).toEqual(updated)
  })

  it('evicts nothing for the copies that other stores left, or are still writing', async () => {
    const open = place({ maxBytes: 200_000 })
    const first = open()
    const ids = (await saveEach(first, 'p', 10, 4000)).map(({ id }) => id)
    await first.close()
    const poll = async (name) => {
      for (let restart = 0; restart < 3; restart++) {
        const store = open()
        for (let n = 0; n < 15; n++) {
          ids.push(save(store, `${name}${restart}-${n}`).id)
          await saveAgain(store, sample(name, { bytes: 10_000 }))
        }
      }
      ids.push(name)
    }
    await Promise.all(['a', 'b', 'c'].map(poll))
    expect((await idsIn(open())).sort()).toEqual(ids.sort())
    expect((await open.raw()).length).toBeLessThanOrEqual(200_000)
  })

  it('outlives a listener that throws', async () => {
    // Not the console: a process prints the profiler's faults only once, and each store has this test.
    const logged = vi.spyOn(Log.prototype, 'fault').mockImplementation(() => {})
    onTestFinished(() => logged.mockRestore())
    const open = place()
    const [store, other] = [open(), open()]
    const heard = []
    store.subscribe(({ id }) => {
      heard.push(id)
      throw new Error('deaf')
    })
    await store.list()
    await saveEach(other, 'p', 2, 0)
    await expect.poll(() => heard).toEqual(['p0', 'p1'])
    expect(logged).toHaveBeenCalledWith('lantern', new Error('deaf'))
  })

  it('waits for a profile that another store has yet to write', async () => {
    const open = place()
    const [recorder, viewer] = [open(), open()]
    await Promise.all([recorder.list(), viewer.list()])
    const asked = viewer.get('a')
    await viewer.list()
    const profile = save(recorder, 'a')
    expect(await asked).toEqual(profile)
  })

  it("reports the other stores' changes, and not its own saves or clears", async () => {
    const open = place()
    const [store, other] = [open(), open()]
    const changes = []
    store.subscribe((change) => changes.push(change))
    await store.list()
    save(store, 'own')
    await store.clear()
    const profile = save(other, 'a')
    const told = (pinned) => ({ type: 'profile', id: 'a', summary: summarize(profile, pinned) })
    await expect.poll(() => changes).toEqual([told(false)])
    await other.pin('a', true)
    await expect.poll(() => changes).toEqual([told(false), told(true)])
    await other.clear()
    await expect.poll(() => changes).toEqual([told(false), told(true), { type: 'clear' }])
  })

  it('leaves the profile of a newer version alone, and says so once', async () => {
    const lines = watchWarnings()
    const open = place({ maxBytes: 20_000 })
    const newer = open()
    save(newer, 'future', { version: 2, bytes: 15_000 })
    await newer.close()
    const store = open()
    for (let n = 0; n < 30; n++) {
      save(store, `p${n}`, { bytes: 1000 })
      await store.flush()
    }
    expect((await idsIn(store)).length).toBeGreaterThan(5)
    expect(await store.pin('future', true)).toBe(false)
    save(store, 'future')
    await store.clear()
    expect(await store.list()).toEqual([])
    expect(await open.raw()).toMatch(/^\{"version":2,.*"id":"future".*x{15000}"\}\}\}\}\n$/)
    expect(lines()).toEqual([expect.stringContaining('from a newer hono-lantern')])
  })
}

describe('memoryStore', () => everyStore((options) => () => memoryStore(options)))

describe('fileStore', () => {
  const place = (options) => {
    const dir = scratchDir()
    const open = () => closedAfterTest(fileStore({ dir, ...options }))
    return Object.assign(open, { raw: () => storedText(dir) })
  }
  everyStore(place)
  everyLastingStore(place)
})

describeWith('redis', 'redisStore', () => {
  let redis
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis?.stop())
  const place = (options) => {
    const prefix = `${randomUUID()}:`
    const open = () => closedAfterTest(redisStore({ url: redis.url, prefix, ...options }))
    const raw = async () => (await redisClient(redis.url).hvals(`${prefix}records`)).join('')
    return Object.assign(open, { raw })
  }
  everyStore(place)
  everyLastingStore(place)
})
