import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

test('shows what a request kept, its collections, and the requests before it', async () => {
  const kept = []
  const app = lanternApp().get('/', (c) => {
    kept.push(new Array(4_000_000).fill(0.5))
    collectGarbage()
    return c.text('ok')
  })
  const site = await serveApp(app)
  const first = (await site.profile('/other')).collectors.memory
  collectGarbage()
  const { memory } = (await site.profile('/')).collectors
  expect(memory.heapAfter - memory.heapBefore).toBeGreaterThan(25e6)
  expect(memory.gc.count).toBeGreaterThanOrEqual(1)
  expect(memory.heapLimit).toBe(getHeapStatistics().heap_size_limit)
  expect(memory.rss).toBeGreaterThan(memory.heapAfter)
  expect(memory.rss / process.memoryUsage.rss()).toBeCloseTo(1, 0)
  expect(memory.recent).toEqual([first.heapAfter, memory.heapAfter])
})

test('a stored profile does not keep the whole of a large page alive', async () => {
  let pages = 0
  const site = await serveApp(
    lanternApp().get('/', (c) => c.text(Buffer.alloc(500_000, `${pages++} `).toString())),
  )
  const heapAfter = async (requests) => {
    for (let sent = 0; sent < requests; sent++) await site.profile('/')
    collectGarbage()
    return getHeapStatistics().used_heap_size
  }
  const before = await heapAfter(5)
  expect((await heapAfter(60)) - before).toBeLessThan(15e6)
})
