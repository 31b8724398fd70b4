import { context, propagation, trace } from '@opentelemetry/api'
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base'
import { createORPCClient } from '@orpc/client'
import { RPCLink } from '@orpc/client/fetch'
import { BatchLinkPlugin } from '@orpc/client/plugins'
import { call, ORPCError, os } from '@orpc/server'
import { RPCHandler } from '@orpc/server/fetch'
import { BatchHandlerPlugin } from '@orpc/server/plugins'
import { setGlobalOtelConfig } from '@orpc/shared'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { lanternApp } from '../../support/app.ts'
import { errorsOf, refusedFields, serveOperations, userFrame } from './support.ts'

const album = {
  list: os.handler(() => 'x'.repeat(100_000)),
  get: os.input(z.object({ id: z.number() })).handler(({ input }) => input),
  broken: os.handler(() => {
    throw new RangeError('No such shelf')
  }),
  secret: os.handler(() => {
    throw new ORPCError('FORBIDDEN')
  }),
}

async function start(plugins = []) {
  const handler = new RPCHandler({ album }, { plugins: [new BatchHandlerPlugin()] })
  const app = lanternApp().use(async (c, next) => {
    const { matched, response } = await handler.handle(c.req.raw, { prefix: '/api/v1' })
    return matched ? c.newResponse(response.body, response) : next()
  })
  app.get('/direct', async (c) => c.json(await call(album.get, { id: 1 })))
  app.get('/remote', async (c) => c.json(await client.album.get({ id: 1 })))
  const server = await serveOperations(app)
  const client = createORPCClient(new RPCLink({ url: `${server.origin}/api/v1`, plugins }))
  return { ...server, client }
}

test('an error that the reply hides is shown with its stack', async () => {
  const { client, last } = await start()
  await expect(client.album.broken()).rejects.toThrow('Internal server error')
  const profile = await last()
  expect(profile.operation).toBe('album.broken')
  expect(errorsOf(profile)).toMatchObject([
    { name: 'RangeError', message: 'No such shelf', status: 500 },
  ])
  expect(userFrame(errorsOf(profile)[0]).source.code).toContain('No such shelf')
})

test.each(['streaming', 'buffered'])(
  'a %s batch has its errors and refused input',
  async (mode) => {
    const groups = [{ condition: () => true, context: {} }]
    const { client, last } = await start([new BatchLinkPlugin({ groups, mode })])
    const { list, get, broken, secret } = client.album
    await Promise.allSettled([list(), get({ id: 1 }), get({ id: 'seven' }), broken(), secret()])
    const profile = await last()
    expect(profile.operation).toBe('album.list, album.get, album.get, album.broken, album.secret')
    expect(errorsOf(profile).map(({ name, status }) => [name, status])).toEqual([
      ['RangeError', 500],
      ['ORPCError', 400],
      ['ORPCError', 403],
    ])
    expect(refusedFields(profile)).toEqual([['album.get', 'id', 'seven']])
  },
)

test('a route that calls a procedure, or is a client of one, is no operation', async () => {
  const { origin, last } = await start()
  for (const path of ['/direct', '/remote']) {
    expect(await (await fetch(origin + path)).json()).toEqual({ id: 1 })
  }
  const profiles = [await last(), await last(), await last()]
  expect(profiles.flatMap(({ url, operation }) => (operation ? url : []))).toEqual([
    '/api/v1/album/get',
  ])
})

test("the app's own tracer still gets its spans", async () => {
  const { client, last } = await start()
  const exporter = new InMemorySpanExporter()
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
  setGlobalOtelConfig({ tracer: provider.getTracer('app'), trace, context, propagation })
  onTestFinished(() => setGlobalOtelConfig(undefined))
  await expect(client.album.broken()).rejects.toThrow()
  expect(errorsOf(await last())).toMatchObject([{ message: 'No such shelf' }])
  const span = exporter.getFinishedSpans().find(({ name }) => name === 'call_procedure')
  expect(span.attributes['procedure.path']).toEqual(['album', 'broken'])
  expect(span.status.message).toBe('No such shelf')
})
