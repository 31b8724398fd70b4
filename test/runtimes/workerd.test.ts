import { once } from 'node:events'
import { beforeAll, describe, expect, test } from 'vitest'
import WebSocket from 'ws'
import { NAVIGATION } from '../support/serve.ts'
import { useProject } from './project.ts'
import { replyOf, sharedChecks } from './shared.ts'
import { DATES, startWorker, useWorker } from './workerd/worker.ts'

const project = useProject(['drizzle-orm'])
const plain = useWorker(project, { options: false })
const workers = { new: useWorker(project), old: useWorker(project, { date: DATES.old }) }

const LIST = '/_lantern/api/profiles'
const json = async (server, path) => (await server.fetch(path)).json()
const post = async (server, path, input) => {
  const headers = { 'content-type': 'application/json' }
  return (await server.fetch(path, { method: 'POST', headers, body: JSON.stringify(input) })).json()
}

async function socketTo(server, path) {
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}${path}`)
  const messages = []
  socket.on('message', (message) => messages.push(`${message}`))
  await once(socket, 'open')
  return { socket, messages }
}

sharedChecks({
  project,
  server: workers.new,
  plain,
  lines: false,
  access: { overNetwork: false },
})

describe.each(Object.entries(workers))('at the %s compatibility date', (_, server) => {
  let seeded
  beforeAll(async () => {
    seeded = await server.profile('/d1/seed')
    await plain.fetch('/d1/seed')
  })

  test('a page gets the toolbar, and is not taken for a stream', async () => {
    const { text, headers } = await server.raw('/', { headers: NAVIGATION })
    expect(text).toContain('/_lantern/assets/toolbar')
    expect((await server.raw('/_lantern/assets/toolbar')).status).toBe(200)
    const profile = await json(server, `${LIST}/${headers['x-lantern-profile']}`)
    expect(profile.errors).toEqual([])
    expect(profile.collectors.time.streamed).toBe(false)
    expect(profile.collectors.config.allRoutes).toBe(true)
  })

  test('a Drizzle query has its values, its rows read and its plan', async () => {
    const { id, collectors } = await server.profile("/d1/find?title=Ol' Red")
    expect(collectors.db.unread).toBeUndefined()
    expect(collectors.db.connections).toMatchObject([{ name: 'DB', driver: 'd1', explain: true }])
    expect(collectors.db.queries).toMatchObject([{ rows: 1, rowsRead: 3, params: ["Ol' Red"] }])
    expect(collectors.db.queries[0].runnable).toContain(`"albums"."title" = 'Ol'' Red'`)
    const { result } = await post(server, `${LIST}/${id}/actions/db/explain`, { id: 0 })
    expect(result.plan).toMatchObject([{ label: 'SCAN albums', fullScan: true }])
  })

  test('a batch is one transaction, and each statement counts once', () => {
    const { count, queries, transactions } = seeded.collectors.db
    expect(count).toBe(5)
    expect(queries.slice(2)).toMatchObject(
      Array(3).fill({ batched: true, rows: 1, transaction: 0 }),
    )
    expect(transactions).toMatchObject([{ outcome: 'committed', count: 3 }])
  })

  test("D1's own methods are recorded, each under its binding", async () => {
    expect(await json(server, '/d1/plain')).toEqual(await json(plain, '/d1/plain'))
    const { queries, connections } = (await server.profile('/d1/plain')).collectors.db
    expect(connections.map(({ name }) => name)).toEqual(['DB', 'ARCHIVE'])
    expect(queries).toMatchObject([
      { runnable: 'SELECT title FROM albums WHERE id = 1', rows: 1, rowsRead: 1, connection: 0 },
      { type: 'update', rows: 2, connection: 0 },
      { runnable: expect.stringMatching(/x'01ff'/i), connection: 1 },
      { rows: null, error: expect.stringContaining('no such table: lost') },
    ])
  })

  test('KV and R2 calls are on the waterfall', async () => {
    expect(await json(server, '/bindings')).toEqual(await json(plain, '/bindings'))
    const { spans } = (await server.profile('/bindings')).collectors.time
    expect(spans.map(({ category, name }) => `${category}: ${name}`)).toEqual([
      'kv: SESSIONS.put cart:7',
      'kv: SESSIONS.get cart:7',
      'kv: SESSIONS.list cart:',
      'kv: SESSIONS.get sess:[masked]',
      'kv: SESSIONS.get [masked]',
      'r2: COVERS.put blue.png',
      'r2: COVERS.get blue.png',
      'kv: SESSIONS.get',
    ])
  })

  test('KV calls are in the cache panel, with hits, sizes, errors and no token', async () => {
    const { cache } = (await server.profile('/bindings')).collectors
    expect(cache).toMatchObject({ count: 6, hits: 1, misses: 2, failed: 1 })
    expect(cache.commands).toMatchObject([
      { store: 'SESSIONS', command: 'put', key: 'cart:7', bytes: 12 },
      { command: 'get', key: 'cart:7', hit: true, bytes: 12 },
      { command: 'list', key: 'cart:' },
      { key: 'sess:[masked]', hit: false },
      { key: '[masked]', hit: false },
      { key: '', error: expect.stringContaining('empty') },
    ])
  })

  test('a bulk read of KV counts each key, and a loop is found with no lines', async () => {
    expect(await json(server, '/cache')).toEqual(await json(plain, '/cache'))
    const profiles = await Promise.all(Array.from({ length: 5 }, () => server.profile('/cache')))
    for (const { collectors, findings } of profiles) {
      expect(collectors.cache).toMatchObject({ count: 9, hits: 2, misses: 7, bytesRead: 6 })
      expect(collectors.cache.commands[1]).toMatchObject({ key: 'album:1, album:2', hits: 1 })
      expect(findings.filter(({ collector }) => collector === 'cache')).toMatchObject([
        { type: 'repeated-read', title: 'Cache get in a loop, 5 times' },
      ])
    }
  })

  test('work in waitUntil joins its profile', async () => {
    const { id } = await server.profile('/later')
    const spans = async () =>
      (await json(server, `${LIST}/${id}`)).collectors.time.spans.map(({ name }) => name)
    await expect.poll(spans).toEqual(['SELECT 1', 'SESSIONS.delete cart:7'])
  })

  test('a profile that is asked for while its reply is still being sent is waited for', async () => {
    const replies = await Promise.all(Array.from({ length: 5 }, () => server.fetch('/own/slow')))
    const profiles = await Promise.all(replies.map((reply) => server.profileOf(reply)))
    expect(profiles).toMatchObject(Array(5).fill({ url: '/own/slow', pending: false }))
  })

  test('concurrent requests each keep their own queries, and all are pushed', async () => {
    const { socket, messages } = await socketTo(server, '/_lantern/ws')
    const titles = Array.from({ length: 12 }, (_, at) => `album ${at}`)
    const profiles = await Promise.all(titles.map((it) => server.profile(`/d1/find?title=${it}`)))
    expect(profiles.map(({ collectors }) => collectors.db.queries.map((it) => it.params))).toEqual(
      titles.map((title) => [[title]]),
    )
    await expect
      .poll(() => messages.map((message) => JSON.parse(message).id))
      .toEqual(expect.arrayContaining(profiles.map(({ id }) => id)))
    socket.close()
    await once(socket, 'close')
  })

  test("no line is the bundle's, and an error says why it has none", async () => {
    const paths = ['/broken', '/albums/1', '/d1/plain']
    const profiles = await Promise.all(paths.map((path) => server.profile(path)))
    expect(JSON.stringify(profiles)).not.toContain('index.js')
    expect(profiles[0].collectors.errors.errors).toMatchObject([
      { message: 'The album is lost', frames: [], noFrames: expect.stringContaining('source map') },
    ])
    expect(profiles[1].collectors.logs.lines).toHaveLength(1)
  })

  test.each(['large', 'object', 'sized', 'to-compress', 'compressed'])(
    'the %s reply is the same without Lantern',
    async (name) => {
      const path = `/own/${name}`
      for (const encoding of ['identity', 'gzip']) {
        const init = { headers: { 'accept-encoding': encoding } }
        expect(await replyOf(server, path, init)).toEqual(await replyOf(plain, path, init))
      }
    },
  )

  test("the app's own websocket works", async () => {
    const { socket, messages } = await socketTo(server, '/echo')
    socket.send('one')
    await expect.poll(() => messages).toEqual(['echo one'])
    socket.terminate()
  })

  test('only a loopback client of the dev server is admitted', async () => {
    const statusWith = async (headers) => (await server.raw(LIST, { headers })).status
    expect(await statusWith({})).toBe(200)
    expect(await statusWith({ 'cf-ray': '8f0-AMS' })).toBe(404)
    expect(await statusWith({ 'cf-connecting-ip': '203.0.113.9' })).toBe(404)
    // Nothing tells whether the request that led to this one was admitted.
    expect((await server.raw(`/call?url=${server.url}${LIST}`)).status).toBe(404)
  })

  test('Lantern reports no fault', () => {
    expect(server.output()).not.toMatch(/\[lantern\].*(failed|could not)|hung|canceled/)
  })
})

test('the history and its pins survive a restart, and it stays bounded', async () => {
  const first = await startWorker(project, { state: 'state' })
  const pinned = await first.profile('/albums/pinned')
  await post(first, `${LIST}/${pinned.id}/pin`, { pinned: true })
  const evicted = await first.profile('/albums/evicted')
  for (let round = 0; round < 20; round++) {
    await Promise.all(Array.from({ length: 10 }, () => first.raw('/replies/text')))
  }
  const last = await first.profile('/albums/last')
  await first.stop()

  const second = await startWorker(project, { state: 'state' })
  expect((await json(second, LIST)).total).toBe(200)
  expect(await json(second, `${LIST}/${last.id}`)).toEqual(last)
  expect((await second.raw(`${LIST}/${evicted.id}`)).status).toBe(404)
  await post(second, '/_lantern/api/clear', {})
  expect((await json(second, LIST)).profiles).toMatchObject([{ id: pinned.id, pinned: true }])
})

test.each(Object.values(DATES))(
  'apps made for each request share one history, at %s',
  async (date) => {
    const server = await startWorker(project, { entry: 'worker-per-request.ts', date })
    const { socket, messages } = await socketTo(server, '/_lantern/ws')
    const paths = Array.from({ length: 12 }, (_, at) => `/albums/${at}`)
    const profiles = await Promise.all(paths.map((path) => server.profile(path)))
    expect(profiles.map(({ url, collectors }) => [url, collectors.logs.count])).toEqual(
      paths.map((path) => [path, 1]),
    )
    expect((await json(server, LIST)).total).toBe(paths.length)
    await expect
      .poll(() => messages.map((message) => JSON.parse(message).id))
      .toEqual(expect.arrayContaining(profiles.map(({ id }) => id)))
    socket.terminate()
  },
)

test("Cloudflare's network is refused even with enabled: true", async () => {
  const allow = { hosts: ['shop.example'], addresses: ['0.0.0.0/0'] }
  const server = await startWorker(project, { options: { enabled: true, allow } })
  const headers = { host: 'shop.example', 'cf-connecting-ip': '203.0.113.9' }
  expect((await server.raw(LIST, { headers })).status).toBe(200)
  expect((await server.raw(LIST, { headers: { ...headers, 'cf-ray': '8f0' } })).status).toBe(404)
})
