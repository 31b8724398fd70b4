import { randomBytes, randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { memoryStore } from 'hono-lantern'
import { redisStore } from 'hono-lantern/stores'
import Redis from 'ioredis'
import Redis6 from 'ioredis6'
import Redis54 from 'ioredis54'
import nodemailer from 'nodemailer'
import * as redis6 from 'redis'
import * as redis5 from 'redis5'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { cacheCollector } from '../../../collectors/cache/index.ts'
import { bullQueue, createBroker } from '../../../src/broker/index.ts'
import { markdownReport } from '../../../src/report/markdown/report.ts'
import { createAuth } from '../../runtimes/fixtures/auth-mail-auth.mjs'
import { barrier } from '../../runtimes/fixtures/barrier.mjs'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { describeWith, startRedis } from '../../support/services.ts'
import { useUpstream } from '../../support/upstream.ts'

const upstream = useUpstream()
const ignore = () => {}
const lineAt = (site) => readFileSync(site.file, 'utf8').split('\n')[site.line - 1]
const outline = ({ commands }) => commands.map(({ command, key }) => `${command} ${key}`.trim())

/** `run(work)` does the work in a request of its own, and gives the collector's data. */
async function profiled(options = {}) {
  const app = lanternApp(options)
  const jobs = []
  app.get('/:job', async (c) => {
    const job = jobs[c.req.param('job')]
    job.done = job.work()
    await job.done.catch(ignore)
    return c.text('done')
  })
  const site = await serveApp(app)
  return async (work) => {
    const job = { work, done: undefined }
    const profile = await site.profile(`/${jobs.push(job) - 1}`)
    expect(profile.errors).toEqual([])
    const reload = async () => (await site.fetch(`/_lantern/api/profiles/${profile.id}`)).json()
    return { ...profile.collectors.cache, result: await job.done, profile, reload }
  }
}

describeWith('redis', 'on Redis', () => {
  let server
  beforeAll(async () => {
    server = await startRedis()
  })
  afterAll(() => server.stop())

  const ioredis = (Client) => ({
    client: 'ioredis',
    open(options = {}) {
      const redis = new Client(server.url, options)
      onTestFinished(() => redis.disconnect())
      return redis
    },
    // It connects inside the first request, while the others' commands wait in its queue.
    shared: [{ lazyConnect: true }, { lazyConnect: true, enableAutoPipelining: true }],
    send: (redis, ...args) => redis.call(...args),
    pipeline: (redis, fill) => fill(redis.pipeline()).exec(),
    close: (redis) => redis.disconnect(),
  })
  const nodeRedis = ({ createClient, createClientPool }) => ({
    client: 'node-redis',
    async open({ pool, ...options } = {}) {
      const { url } = server
      const redis = pool ? createClientPool({ url }, pool) : createClient({ url, ...options })
      await redis.connect()
      onTestFinished(() => redis.isOpen && redis.destroy())
      return redis
    },
    shared: [{}, { pool: { minimum: 1, maximum: 1, acquireTimeout: 0 } }],
    send: (redis, ...args) => redis.sendCommand(args),
    pipeline: (redis, fill) => fill(redis.multi()).execAsPipeline(), // here
    close: (redis) => redis.destroy(),
  })

  describe.each([
    ['ioredis 5.4', ioredis(Redis54)],
    ['ioredis 5', ioredis(Redis)],
    ['ioredis 6', ioredis(Redis6)],
    ['node-redis 5', nodeRedis(redis5)],
    ['node-redis 6', nodeRedis(redis6)],
  ])('%s', (_, { client, open, shared, send, pipeline, close }) => {
    async function filled() {
      const redis = await open()
      await send(redis, 'FLUSHALL')
      await send(redis, 'HSET', 'hash', 'title', 'Blue')
      await redis.set('album:1', 'Café')
      return redis
    }

    test('lookups are counted key by key, with sizes, lines and spans', async () => {
      const redis = await filled()
      const data = await (await profiled())(async () => [
        await redis.set('album:2', 'a value that stays private'),
        await redis.get('album:1'), // here
        await redis.get('album:3'),
        await send(redis, 'MGET', 'album:1', 'album:3', 'album:4'),
        await send(redis, 'HMGET', 'hash', 'title', 'year'),
        await send(redis, 'HGETALL', 'hash'),
        await send(redis, 'HGETALL', 'none'),
        await send(redis, 'EXISTS', 'hash', 'none', 'album:1'),
        await send(redis, 'EVAL', 'return 1', '1', 'lock', 'an argument'),
      ])
      expect(data.result.slice(0, 4)).toEqual(['OK', 'Café', null, ['Café', null, null]])
      expect(data).toMatchObject({ count: 9, hits: 6, misses: 6, failed: 0, findings: [] })
      expect(data).toMatchObject({ bytesRead: 23, bytesWritten: 26 })
      expect(data.commands).toMatchObject([
        { store: 'redis', client, server: `127.0.0.1:${server.port}`, command: 'SET', bytes: 26 },
        { command: 'GET', key: 'album:1', hit: true, bytes: 5 },
        { hit: false },
        { key: 'album:1, album:3, album:4', keyCount: 3, hit: false, hits: 1, misses: 2 },
        { key: 'hash', hits: 1, misses: 1 },
        { hit: true, bytes: 9 },
        { hit: false },
        { hits: 2, misses: 1 },
        { command: 'EVAL', key: 'lock' },
      ])
      expect(lineAt(data.commands[1].site)).toContain('// here')
      const { spans } = data.profile.collectors.time
      expect(spans).toMatchObject(outline(data).map((name) => ({ name, category: 'cache' })))
      expect(JSON.stringify(data.profile)).not.toMatch(/stays private|Café|an argument/)
    })

    test('each command of a pipeline or a MULTI has its own outcome', async () => {
      const redis = await filled()
      const fill = (batch) => batch.get('album:1').get('hash').get('none')
      const data = await (await profiled())(async () => {
        await pipeline(redis, fill).catch(ignore)
        await fill(redis.multi()).exec().catch(ignore)
      })
      expect(data.commands).toMatchObject(
        ['pipeline', 'multi'].flatMap((batch) => [
          { batch, key: 'album:1', hit: true, bytes: 5 },
          { batch, key: 'hash', error: expect.stringContaining('WRONGTYPE') },
          { batch, key: 'none', hit: false },
        ]),
      )
      expect(data).toMatchObject({ hits: 2, misses: 2, failed: 2 })
      expect(data.profile.collectors.time.spans.map(({ name }) => name)).toEqual([
        'Redis pipeline of 3 commands',
        'Redis multi of 3 commands',
      ])
      const summed = data.commands.reduce((sum, { durationMs }) => sum + durationMs, 0)
      expect(data.durationMs).toBeLessThan(summed)
    })

    test('a transaction that WATCH stops is no failure, and a closed client is', async () => {
      const [redis, other] = [await filled(), await open()]
      const data = await (await profiled())(async () => {
        await redis.watch('album:1')
        await other.set('album:1', 'Red')
        await redis.multi().get('album:1').exec().catch(ignore)
        close(redis)
        await redis.get('album:1').catch(ignore)
      })
      expect(data.commands.slice(2).map(({ error }) => error)).toEqual([
        expect.stringContaining('watched keys'),
        expect.stringContaining('closed'),
      ])
      expect(data).toMatchObject({ hits: 0, misses: 0, failed: 1 })
      expect(data.profile.findings).toContainEqual(
        expect.objectContaining({ collector: 'cache', level: 'error', title: 'Cache GET failed' }),
      )
    })

    test.each(shared)('twenty requests at once share a client with %j', async (options) => {
      const redis = await open(options)
      const run = await profiled()
      const together = barrier(21)
      const work = async (key) => {
        await together()
        await redis.set(key, key) // here
        await pipeline(redis, (batch) => batch.get(key)) // here
        return await redis.get(key) // here
      }
      const keys = Array.from({ length: 20 }, (_, at) => `request:${at}`)
      const [, ...all] = await Promise.all([
        work('outside'),
        ...keys.map((key) => run(() => work(key))),
      ])
      expect(all.map(outline)).toEqual(
        keys.map((key) => [`SET ${key}`, `GET ${key}`, `GET ${key}`]),
      )
      expect(all.map(({ result, hits }) => [result, hits])).toEqual(keys.map((key) => [key, 2]))
      for (const { site } of all.flatMap(({ commands }) => commands))
        expect(lineAt(site)).toContain('// here')
    })

    test('no password shows, and neither does a handshake', async () => {
      const password = randomBytes(6).toString('hex')
      const data = await (await profiled())(async () => {
        const redis = await open()
        await send(redis, 'AUTH', password).catch((error) => console.debug(error.command ?? ''))
        await send(redis, 'HELLO', '2', 'AUTH', 'default', password, `${password}!`).catch(ignore)
        await send(redis, 'NOPE', 'key', 'pw1').catch(ignore)
      })
      expect(outline(data)).toEqual(['AUTH', 'HELLO', 'NOPE key'])
      expect(data.failed).toBe(3)
      expect(JSON.stringify(data.profile)).not.toMatch(new RegExp(`${password}|pw1`))
    })
  })

  const open = ioredis(Redis).open

  test('a token in a key is masked everywhere, and an id is not', async () => {
    const redis = open()
    const tokens = Array.from({ length: 5 }, () => randomBytes(16).toString('hex'))
    const [id, session] = [randomUUID(), randomUUID()]
    const prefixes = ['sess:', '', 'app:session_', 'better-auth:', 'api-key:7:']
    const work = async () => {
      await redis.mget(tokens.map((token, at) => prefixes[at] + token))
      await redis.get(Buffer.from(session))
      await redis.get(`v1:album:${id}`)
      await redis.get(Buffer.from([255, 254]))
    }
    const data = await (await profiled())(work)
    expect(data.commands.map(({ key }) => key)).toEqual([
      prefixes.map((prefix) => `${prefix}[masked]`).join(', '),
      '[masked]',
      `v1:album:${id}`,
      '[2 bytes]',
    ])
    expect(JSON.stringify(data.profile)).not.toMatch(new RegExp([...tokens, session].join('|')))
    expect((await (await profiled({ redact: false }))(work)).commands[1].key).toBe(session)
  })

  test('a read in a loop is a finding, and totals are exact past the limit', async () => {
    const redis = open()
    await redis.set('loop:700', 'x')
    async function cached(key) {
      return await redis.get(key)
    }
    const data = await (await profiled())(async () => {
      for (let id = 1; id <= 700; id++) await cached(`loop:${id}`) // caller
      for (let turn = 0; turn < 5; turn++) await redis.get('settings') // here
    })
    expect(data).toMatchObject({ count: 705, hits: 1, misses: 704, omitted: 205 })
    expect(data.findings).toMatchObject([
      { type: 'repeated-read', key: 'loop:1', count: 700, sameKey: false },
      { type: 'repeated-read', key: 'settings', count: 5, sameKey: true },
    ])
    expect(lineAt(data.findings[0].callers[0])).toContain('// caller')
    expect(lineAt(data.findings[1].site)).toContain('// here')
    expect(data.profile.entries.find(({ name }) => name === 'cache').status).toBe('warn')
  })

  test('a shared helper, a pipeline and pages are no loop', async () => {
    const redis = open()
    async function cached(key) {
      return await redis.get(key)
    }
    const run = await profiled({ collectors: { cache: cacheCollector({ repeats: 3 }) } })
    const data = await run(async () => {
      await cached('a')
      await cached('b')
      await cached('c')
      await redis.pipeline(['a', 'b', 'c'].map((key) => ['get', key])).exec()
      for (const from of [0, 10, 20]) await redis.lrange('list', from, from + 9)
    })
    expect(data).toMatchObject({ count: 9, findings: [] })
  })

  test('a one-time code in a key is masked, and masked keys can be told apart', async () => {
    const redis = open()
    const [one, other] = ['Zk3Jx9QmZp2Lw8RvT5nYb7Hc', 'Hc7bYn5TvR8wL2pZmQ9xJ3kZ']
    const keys = [
      'otp:ada@x.test:482913',
      'order:482914',
      one,
      other,
      one,
      `active-sessions-${other}1`,
    ]
    const data = await (await profiled())(async () => {
      for (const key of keys) await redis.get(key)
    })
    expect(data.commands.map(({ key, keyNumber }) => [key, keyNumber])).toEqual([
      ['otp:ada@x.test:[masked]', 1],
      ['order:482914', undefined],
      ['[masked]', 2],
      ['[masked]', 3],
      ['[masked]', 2],
      ['active-sessions-[masked]', 4],
    ])
    expect(JSON.stringify(data.profile)).not.toContain('482913')
    // They are of several kinds.
    expect(data.findings).toEqual([])
  })

  test("Better Auth's reads through the app's adapter are no loop", async () => {
    const redis = open()
    const secondaryStorage = {
      get: (key) => redis.get(key),
      set: (key, value) => redis.set(key, value),
      delete: async (key) => void (await redis.del(key)),
    }
    const { api } = createAuth({ secondaryStorage })
    const body = { name: 'ada', email: 'ada@shop.test', password: 'long enough' }
    const { headers } = await api.signUpEmail({ body, returnHeaders: true })
    for (let n = 0; n < 6; n++) await api.signInEmail({ body })
    const cookie = headers.getSetCookie()[0].split(';')[0]
    const data = await (await profiled())(async () => {
      await api.listSessions({ headers: new Headers({ cookie }) })
      for (let id = 0; id < 5; id++) await redis.get(`own:${id}`)
    })
    expect(data.count).toBeGreaterThan(12)
    expect(data.findings).toMatchObject([{ key: 'own:0', count: 5 }])
  })

  test('a job has its commands, mail and model calls, and its report shows them', async () => {
    const store = memoryStore()
    const broker = createBroker({ queue: bullQueue(server.url) })
    onTestFinished(() => broker.close())
    const redis = open()
    async function send() {
      await redis.get('digest')
      const body = JSON.stringify({
        model: 'm',
        messages: [{ role: 'user', content: 'do:greet 1' }],
      })
      await (await fetch(`${upstream.url}/v1/chat/completions`, { method: 'POST', body })).text()
      const transport = nodemailer.createTransport({ jsonTransport: true })
      await transport.sendMail({ to: 'ada@shop.test', subject: 'Digest', text: 'Hi' })
    }
    broker.register({
      name: 'digest',
      service: { send },
      operations: { send: { contexts: ['cli'] } },
    })
    await (await profiled({ store }))(async () => {
      await broker.work()
      await broker.queue('digest', 'send', [])
    })
    const job = async () => (await store.list()).find((it) => it.kind === 'job' && !it.pending)
    await expect.poll(job, { timeout: 20_000 }).toBeDefined()
    const report = markdownReport(await store.get((await job()).id), process.cwd())
    expect(report).toMatch(/## Cache\n\n```\n1 command in .*, 0 hits, 1 miss\n/)
    expect(report).toMatch(/^answered in .*redis\.test\.ts:\d+: m, 101 tokens in, 7 tokens out/m)
    expect(report).toMatch(/^sent at .*redis\.test\.ts:\d+: "Digest" to ada@shop\.test$/m)
  })

  test('a command that ends after the response updates the profile', async () => {
    const [redis, other] = [open(), open()]
    const data = await (await profiled())(async () => void redis.blpop('later', 0))
    expect(data.commands).toMatchObject([{ command: 'BLPOP', key: 'later', pending: true }])
    await other.rpush('later', 'x')
    const row = async () => (await data.reload()).collectors.cache.commands[0]
    await expect.poll(row).not.toHaveProperty('pending')
  })

  test("Lantern's own store and the broker's queue never appear", async () => {
    const store = redisStore({ url: server.url })
    const broker = createBroker({ queue: bullQueue(server.url) })
    const redis = open()
    const service = { send: () => redis.get('in-job') }
    broker.register({ name: 'mail', service, operations: { send: { contexts: ['cli'] } } })
    onTestFinished(() => broker.close())
    const data = await (await profiled({ store }))(async () => {
      await store.list()
      await broker.work()
      await broker.queue('mail', 'send', [])
    })
    const job = async () => (await store.list()).find(({ kind }) => kind === 'job')
    await expect.poll(job).toBeDefined()
    expect(outline((await store.get((await job()).id)).collectors.cache)).toEqual(['GET in-job'])
    const { collectors, entries } = await data.reload()
    expect(collectors.cache.count).toBe(0)
    expect(entries.map(({ name }) => name)).not.toContain('cache')
  })
})
