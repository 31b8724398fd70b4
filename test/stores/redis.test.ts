import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { redisStore } from '../../src/stores/index.ts'
import { watchWarnings } from '../support/app.ts'
import { describeWith, startRedis } from '../support/services.ts'
import { bundleApp, startApp } from './processes.ts'
import { closedAfterTest, idsIn, redisClient, sample, save } from './samples.ts'

describeWith('redis', 'redisStore', () => {
  let home
  let script
  let redis
  const open = (options?) => closedAfterTest(redisStore({ url: redis.url, ...options }))
  beforeAll(async () => {
    // Where the app finds ioredis.
    const cache = join(import.meta.dirname, '../../node_modules/.cache')
    mkdirSync(cache, { recursive: true })
    home = mkdtempSync(join(cache, 'lantern-test-'))
    script = await bundleApp(home)
  })
  afterAll(() => rmSync(home, { recursive: true }))
  beforeEach(async () => {
    redis = await startRedis()
  })
  afterEach(() => redis.stop())

  async function liveUrls(app) {
    await app.api('settings')
    const socket = new WebSocket(`${app.url.replace('http', 'ws')}/_lantern/ws`)
    onTestFinished(() => socket.terminate())
    const urls = []
    socket.on('message', (message) => urls.push(JSON.parse(message).summary?.url))
    await once(socket, 'open')
    await app.urls()
    return urls
  }

  it('gives two processes one live history, through an outage', async () => {
    const settings = { redis: { url: redis.url } }
    const [one, two] = await Promise.all([startApp(script, settings), startApp(script, settings)])
    const heard = await liveUrls(two)
    // On a busy machine, loading ioredis can take longer than a reader waits.
    await one.urls()
    const id = await one.visit('/before')
    expect(await (await two.api(`profiles/${id}`)).json()).toMatchObject({ url: '/before' })
    await expect.poll(() => heard).toContain('/before')

    await redis.stop()
    const during = await one.visit('/during')
    expect((await one.api(`profiles/${during}`)).status).toBe(200)
    expect(await one.urls()).toEqual(['/during'])
    expect((await (await two.api(`profiles/${during}`)).json()).error).toMatch(/^Redis failed/)

    redis = await startRedis(redis.port)
    await expect.poll(() => heard).toContain('/during')
    await one.visit('/after')
    await expect.poll(() => heard).toContain('/after')
    expect(await two.urls()).toEqual(['/after', '/during'])
    expect(one.problems).toEqual([expect.stringContaining("can't be kept in Redis at 127.0.0.1")])
  })

  it.each(['up', 'down'])('lets a subscribed process end while Redis is %s', async (state) => {
    if (state === 'down') await redis.stop()
    const app = await startApp(script, { redis: { url: redis.url } })
    await app.api('settings')
    await app.urls()
    const id = await app.visit('/end/close')
    expect(await app.exited).toBe(0)
    if (state === 'up') expect(await idsIn(open())).toEqual([id])
  })

  it('finishes the flush of a command that has nothing else to wait for', async () => {
    const command = `
      import { redisStore } from './src/stores/index.ts'
      const store = redisStore({ url: '${redis.url}' })
      store.save(${JSON.stringify(sample('command'))}, 0)
      await store.flush()
      console.log('flushed')`
    const args = ['--import', 'tsx', '--input-type=module', '-e', command]
    expect((await promisify(execFile)(process.execPath, args)).stdout).toBe('flushed\n')
    expect(await idsIn(open())).toEqual(['command'])
  })

  it('neither loads ioredis nor connects while Lantern is disabled', async () => {
    const hasIoredis = async (enabled) => {
      const app = await startApp(script, { redis: { url: redis.url }, enabled })
      await (await app.api('profiles')).text()
      return (await (await fetch(`${app.url}/process`)).json()).hasIoredis
    }
    expect(await hasIoredis(false)).toBe(false)
    expect(await redisClient(redis.url).info('stats')).toContain('total_connections_received:1\r')
    expect(await hasIoredis(true)).toBe(true)
  })

  it('gives up on a Redis that does not answer, and tries again', async () => {
    const lines = watchWarnings()
    const store = open()
    await store.list()
    const admin = redisClient(redis.url)
    await admin.call('CLIENT', 'PAUSE', 60_000, 'WRITE')
    save(store, 'a')
    await store.flush()
    expect(lines()).toEqual([expect.stringContaining('no answer within 3 s')])
    await admin.call('CLIENT', 'UNPAUSE')
    await expect.poll(() => idsIn(open())).toEqual(['a'])
  })

  it('uses the password, and never shows it', async () => {
    const lines = watchWarnings()
    await redisClient(redis.url).config('SET', 'requirepass', 'right/pass')
    const withPassword = (password) => open({ url: redis.url.replace('//', `//:${password}@`) })
    const [right, wrong] = [withPassword('right%2Fpass'), withPassword('hunter2')]
    save(right, 'a')
    save(wrong, 'b')
    await Promise.all([right.flush(), wrong.flush()])
    expect(await idsIn(withPassword('right%2Fpass'))).toEqual(['a'])
    const fault = await wrong.get('a').catch((error) => error)
    expect(lines()).toEqual([expect.stringContaining('WRONGPASS')])
    expect(lines() + fault.stack + JSON.stringify(fault)).not.toContain('hunter2')
  })

  it('keeps databases apart, and writes to no other when its own is missing', async () => {
    const lines = watchWarnings()
    const changes = []
    const store = open()
    store.subscribe(({ id }) => changes.push(id))
    await store.list()
    for (const database of [1, 99, 0]) {
      const other = open({ url: `${redis.url}/${database}` })
      save(other, `in-${database}`)
      await other.flush()
    }
    await expect.poll(() => changes).toEqual(['in-0'])
    expect(await idsIn(store)).toEqual(['in-0'])
    expect(lines()).toEqual([expect.stringContaining('DB index is out of range')])
  })

  it.each(['heads', 'order', 'bytes'])('stays whole and bounded if "%s" is lost', async (key) => {
    const store = open({ maxProfiles: 3 })
    const admin = redisClient(redis.url)
    for (const id of ['a', 'b', 'c']) save(store, id)
    await store.flush()
    await admin.del(`lantern:${key}`)
    save(store, 'd')
    await store.flush()
    expect(await idsIn(store)).toEqual(['d', 'c', 'b'])
    const records = await admin.hvals('lantern:records')
    expect(Number(await admin.get('lantern:bytes'))).toBe(records.join('').length)
  })

  it('skips a damaged record', async () => {
    const lines = watchWarnings()
    const store = open()
    for (const id of ['a', 'b']) save(store, id)
    await store.flush()
    for (const key of ['heads', 'records'])
      await redisClient(redis.url).hset(`lantern:${key}`, 'a', '{')
    expect([await idsIn(store), await store.get('a')]).toEqual([['b'], undefined])
    expect(lines()).toEqual([expect.stringContaining('A damaged profile')])
  })
})
