import { expect, it, vi } from 'vitest'
import { persistentStore } from '../../src/stores/persistent-store.ts'
import { StoreLog } from '../../src/stores/store-log.ts'
import { watchWarnings } from '../support/app.ts'
import { idsIn, save } from './samples.ts'

/** A store on a backend whose writes hang until `release` is called. */
function stalledStore(maxBytes) {
  const batches = []
  let release
  const released = new Promise((resolve) => {
    release = resolve
  })
  const backend = {
    batchBytes: 4_000_000,
    lagMs: 0,
    async write(records) {
      batches.push(records.map(({ head }) => head.summary))
      await released
    },
    heads: async () => [],
  }
  return {
    store: persistentStore(backend, new StoreLog(() => 'a slow disk'), maxBytes),
    batches,
    release,
  }
}

it('holds a bounded amount while a write hangs, serves it, and says that it dropped some', async () => {
  const lines = watchWarnings()
  const { store, batches, release } = stalledStore(1e9)
  save(store, 'first')
  await expect.poll(() => batches.length).toBe(1)
  for (let n = 0; n < 50; n++) save(store, `p${n}`, { bytes: 1024 * 1024 })
  expect(await idsIn(store)).toEqual(Array.from({ length: 31 }, (_, n) => `p${49 - n}`))
  expect(await store.get('p49')).toMatchObject({ id: 'p49' })
  expect(lines()).toEqual([expect.stringContaining('faster than a slow disk takes them')])
  release()
  await store.flush()
  expect(batches.flat()).toHaveLength(32)
})

it('puts what came during a write into one batch, an update of that write too', async () => {
  const { store, batches, release } = stalledStore(1e6)
  save(store, 'a')
  await expect.poll(() => batches.length).toBe(1)
  save(store, 'a', { status: 500 })
  save(store, 'b')
  release()
  await expect
    .poll(() => batches)
    .toMatchObject([[{ id: 'a', status: 200 }], [{ id: 'a', status: 500 }, { id: 'b' }]])
})

it('tells the backend which batch ends a backlog', async () => {
  const write = vi.fn(async (_records, _isLast) => {})
  const store = persistentStore({ batchBytes: 5000, write }, new StoreLog(() => 'a disk'), 1e6)
  for (const id of ['a', 'b', 'c']) save(store, id, { bytes: 3000 })
  await store.flush()
  expect(write.mock.calls.map(([, isLast]) => isLast)).toEqual([false, false, true])
})

it('drops the update of an older profile before a new one that waits', async () => {
  const { store, release } = stalledStore(10_000)
  for (const id of ['old', 'a', 'b', 'old']) save(store, id, { bytes: 4000 })
  expect(await idsIn(store)).toEqual(['b', 'a'])
  release()
})

it('outlives a failed write that cannot even be logged', async () => {
  watchWarnings()
  vi.mocked(console.warn).mockImplementation(() => {
    throw new Error('No warnings allowed.')
  })
  const fail = () => Promise.reject(new Error('down'))
  const backend = { batchBytes: 1000, lagMs: 0, write: fail, heads: fail }
  const store = persistentStore(backend, new StoreLog(() => 'a disk'), 1000)
  save(store, 'a')
  await store.close()
  expect(await idsIn(store)).toEqual(['a'])
})
