import { afterAll, beforeAll, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { describeWith, startRedis } from '../support/services.ts'
import { useProject } from './project.ts'
import { useServer } from './server.ts'

const project = useProject(['ioredis', 'redis', '@redis/client', '@hono/node-server'])

describeWith('redis', 'cache commands', () => {
  let redis
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis?.stop())
  const env = () => ({ REDIS_URL: redis.url })
  const servers = {
    Bun: useServer(project, [findRuntime('bun'), 'cache-bun.ts'], env),
    CommonJS: useServer(project, [process.execPath, 'cache-node.cjs'], env),
  }

  test.each([
    ['Bun', 'Bun'],
    ['Bun', 'ioredis'],
    ['Bun', 'node-redis'],
    ['CommonJS', 'ioredis'],
    ['CommonJS', 'node-redis'],
  ])('in a %s app, twenty requests share one %s client', async (runtime, client) => {
    const server = servers[runtime]
    await server.profile(`/${client}/warm`)
    const ids = Array.from({ length: 20 }, (_, at) => `${at}`)
    const profiles = await Promise.all(ids.map((id) => server.profile(`/${client}/together/${id}`)))
    const site = (mark) => project.site('cache.mjs', mark)
    expect(profiles.map(({ collectors }) => collectors.cache.commands)).toMatchObject(
      ids.map((id) => [
        { client, command: 'SET', key: `${client}:${id}`, site: site('set') },
        { command: 'GET', key: `${client}:${id}`, hit: true, bytes: id.length, site: site('get') },
        { command: 'GET', key: `${client}:${id}:none`, hit: false, site: site('miss') },
      ]),
    )
    expect(server.output()).not.toMatch(/\[lantern\].*(failed|cannot|could not)/)
  })

  test("Bun's default client has lookups, errors, MULTI and loops", async () => {
    const response = await servers.Bun.fetch('/ways')
    expect(await response.json()).toEqual([
      [null, null],
      ['Blue', null],
      {},
      true,
      expect.stringContaining('WRONGTYPE'),
      'OK',
      'QUEUED',
      'QUEUED',
      ['Blue', null],
      'refused',
    ])
    const profile = await servers.Bun.profileOf(response)
    const { commands, findings } = profile.collectors.cache
    expect(commands.slice(0, 9)).toMatchObject([
      { command: 'HSET', key: 'ways:hash', bytes: 9 },
      { command: 'MGET', hits: 0, misses: 2 },
      { command: 'HMGET', hits: 1, misses: 1 },
      { command: 'HGETALL', hit: false },
      { command: 'EXISTS', hit: true },
      { command: 'GET', error: expect.stringContaining('WRONGTYPE') },
      { command: 'HGET', hit: true, bytes: 4 },
      { command: 'GET', hit: false },
      { command: 'AUTH', key: '' },
    ])
    expect(findings.at(-1)).toMatchObject({ count: 6, site: project.site('cache-bun.ts', 'loop') })
    expect(JSON.stringify(profile)).not.toContain('correct-horse')
  })
})
