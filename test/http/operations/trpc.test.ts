import { trpcServer } from '@hono/trpc-server'
import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client'
import { initTRPC, TRPCError } from '@trpc/server'
import { DrizzleQueryError } from 'drizzle-orm'
import { compress } from 'hono/compress'
import { recordQuery } from 'hono-lantern'
import superjson from 'superjson'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { lanternApp } from '../../support/app.ts'
import { errorsOf, refusedFields, serveOperations, userFrame } from './support.ts'

async function start({ link = httpBatchLink, transformer, middleware, isDev = true }) {
  const { router, procedure } = initTRPC.create({ transformer, isDev })
  const album = router({
    list: procedure.query(() => ({ error: { code: -32603 }, text: 'x'.repeat(100_000) })),
    get: procedure.input(z.object({ id: z.number() })).query(({ input }) => input),
    add: procedure.input(z.object({ title: z.string().min(3) })).mutation(() => 1),
    broken: procedure.query(() => {
      throw new RangeError('No such shelf')
    }),
    secret: procedure.query(() => {
      throw new TRPCError({ code: 'FORBIDDEN' })
    }),
    feed: procedure.query(async function* () {
      yield 1
      throw new RangeError('The feed broke')
    }),
  })
  const app = lanternApp()
  if (middleware) app.use(middleware)
  app.use('/api/*', trpcServer({ router: router({ album }) }))
  const server = await serveOperations(app)
  const client = createTRPCClient({ links: [link({ url: `${server.origin}/api`, transformer })] })
  return { ...server, album: client.album }
}

describe.each([
  ['a batch', {}],
  ['a batch with superjson', { transformer: superjson }],
  ['a streamed batch', { link: httpBatchStreamLink }],
  ['a streamed batch with superjson', { link: httpBatchStreamLink, transformer: superjson }],
  ['a compressed batch', { middleware: compress() }],
])('%s', (_, options) => {
  test('is named, with each error and refused input, after a large result', async () => {
    const { album, last, lines, api } = await start(options)
    const calls = [album.list, album.broken, album.secret].map((each) => each.query())
    await Promise.allSettled([...calls, album.get.query({ id: 'seven' })])
    const profile = await last()
    expect(profile.operation).toBe('album.list, album.broken, album.secret, album.get')
    expect(profile.collectors.errors).toMatchObject({ count: 1, expectedCount: 2 })
    const [error] = errorsOf(profile)
    expect(error).toMatchObject({
      name: 'RangeError',
      message: 'No such shelf',
      operation: 'album.broken',
    })
    expect(userFrame(error).source.code).toContain("new RangeError('No such shelf')")
    expect(refusedFields(profile)).toEqual([['album.get', 'id', 'seven']])
    expect(lines()).toEqual([expect.stringContaining('threw RangeError: No such shelf')])
    expect((await api('profiles?path=list, album.broken')).profiles).toMatchObject([
      { operation: profile.operation, level: 'error' },
    ])
  })
})

test('a single mutation has its input errors', async () => {
  const { album, last } = await start({ link: httpLink, transformer: superjson })
  await expect(album.add.mutate({ title: 'A' })).rejects.toThrow()
  expect(refusedFields(await last())).toEqual([['album.add', 'title', 'A']])
})

test('an error in the middle of a streamed result is shown', async () => {
  const { album, last } = await start({ link: httpBatchStreamLink })
  const read = async () => {
    for await (const _ of await album.feed.query());
  }
  await expect(read()).rejects.toThrow('The feed broke')
  expect(errorsOf(await last())).toMatchObject([{ message: 'The feed broke' }])
})

test.each([
  [['UNIQUE failed'], [{ message: 'UNIQUE failed' }]],
  [['UNIQUE failed', 'locked'], []],
])('Drizzle’s error gets its cause back, unless that is in doubt: %j', async (reasons, causes) => {
  const t = initTRPC.create()
  const sql = 'insert into album (title) values (?)'
  const add = t.procedure.query(() => {
    const errors = reasons.map((reason) => new Error(reason))
    recordQuery({ sql: 'select nope', error: new Error('no such column') })
    for (const error of errors) recordQuery({ sql, params: ['Blue'], error })
    throw new DrizzleQueryError(sql, ['Blue'], errors[0])
  })
  const app = lanternApp()
  app.use('/trpc/*', trpcServer({ router: t.router({ add }) }))
  const { origin, last } = await serveOperations(app)
  await (await fetch(`${origin}/trpc/add`)).text()
  expect(errorsOf(await last())).toMatchObject([{ caughtBy: 'tRPC', causes }])
})

test('a reply with no stack and no Vary gives an error with no frames', async () => {
  const middleware = async (c, next) => {
    await next()
    c.header('Vary', 'Origin')
  }
  const { album, last } = await start({ isDev: false, middleware })
  await expect(album.broken.query()).rejects.toThrow()
  expect(errorsOf(await last())).toMatchObject([{ message: 'No such shelf', frames: [] }])
})
