import { streamSSE } from 'hono/streaming'
import { defineCollector, memoryStore, recordQuery } from 'hono-lantern'
import { expect, onTestFinished, test, vi } from 'vitest'
import { gate, lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const query = (n) => recordQuery({ sql: `select * from jobs where id = ${n}`, durationMs: 1 })

/** A request that starts a 50 ms poller, on a clock that the test moves. */
async function startPoller(queries) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
  const store = memoryStore()
  const save = vi.spyOn(store, 'save')
  const probe = defineCollector({ name: 'probe', start: () => 'recording', collect: () => null })
  const seen = { state: undefined }
  const app = lanternApp({ store, enabled: true, collectors: { probe } }).get('/', async (c) => {
    for (let n = 0; n < queries; n++) query(n)
    // A fake timer forgets its async context, and a promise does not.
    void (async () => {
      for (;;) {
        await new Promise((resolve) => setTimeout(resolve, 50))
        query(0)
        seen.state = probe.state()
      }
    })()
    return c.text('started')
  })
  await app.request('/')
  await new Promise(setImmediate)
  const written = () => save.mock.calls.reduce((sum, [, bytes]) => sum + bytes, 0)
  return { save, written, seen }
}

test('a poller saves a large profile ever less often, and then no more', async () => {
  const { save, written, seen } = await startPoller(1000)
  await vi.advanceTimersByTimeAsync(6000)
  expect(save.mock.calls.length).toBeGreaterThan(2)
  expect(seen.state).toBe('recording')
  await vi.advanceTimersByTimeAsync(120_000)
  expect(written()).toBeLessThan(6_000_000)
  expect(save.mock.lastCall[0].entries.at(-1)).toMatchObject({ name: 'lantern', value: 'stopped' })
  expect(seen.state).toBeUndefined()
  const saves = save.mock.calls.length
  await vi.advanceTimersByTimeAsync(60_000)
  expect(save).toHaveBeenCalledTimes(saves)
})

test('a poller ends for a small profile too', async () => {
  const { save, seen } = await startPoller(0)
  await vi.advanceTimersByTimeAsync(900_000)
  expect(save.mock.calls.length).toBeLessThanOrEqual(25)
  expect(seen.state).toBeUndefined()
})

test('an open stream shows what it has done so far, and tells of more', async () => {
  const [more, end] = [gate(), gate()]
  const app = lanternApp().get('/', (c) =>
    streamSSE(c, async (events) => {
      query(1)
      await events.writeSSE({ data: 'first' })
      await more.opened
      query(2)
      await end.opened
    }),
  )
  const site = await serveApp(app)
  const api = async (path) => (await site.fetch(`/_lantern/api/${path}`)).json()
  const { cursor } = await api('settings')
  const response = await site.fetch('/')
  const reader = response.body.getReader()
  await reader.read()
  expect(await api(`profiles/${response.headers.get('x-lantern-profile')}?wait=0`)).toMatchObject({
    pending: true,
    collectors: { db: { count: 1 }, request: { response: { body: { text: 'data: first\n\n' } } } },
  })
  expect((await api('profiles')).profiles).toMatchObject([{ pending: true, facts: { queries: 1 } }])
  more.open()
  await expect
    .poll(async () => (await api(`changes?cursor=${cursor}`)).changes.at(-1).summary)
    .toMatchObject({ pending: true, facts: { queries: 2 } })
  end.open()
  await reader.read()
  expect(await site.profileOf(response)).toMatchObject({ pending: false, facts: { queries: 2 } })
})
