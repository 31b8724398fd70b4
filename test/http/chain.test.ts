import { readFileSync } from 'node:fs'
import { upgradeWebSocket } from '@hono/node-server'
import { zValidator } from '@hono/zod-validator'
import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { createMiddleware } from 'hono/factory'
import { measure } from 'hono-lantern'
import { pinoLogger } from 'hono-pino'
import { expect, test } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { z } from 'zod'
import { declaredNameIn } from '../../src/http/chain/declared-name.ts'
import { withoutSpans } from '../../src/profiler/own-time.ts'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const lineAt = ({ file, line }) => readFileSync(file, 'utf8').split('\n')[line - 1].trim()

const requireUser = createMiddleware(async (_c, next) => {
  await next()
})
const early = new Hono()
  .onError((_error, c) => c.text('Failed', 500))
  .use(requireUser)
  .use(pinoLogger({ pino: { enabled: false } }))
  .get('/', (c) => c.text('early'))

test('each step has a name and a line, also in a sub-app that was built first', async () => {
  const app = lanternApp()
  app.use(cors())
  const late = new Hono()
  late.use(zValidator('query', z.object({})))
  app.route('/', late).route('/', early)
  const { collectors } = await (await serveApp(app)).profile('/')
  const chain = collectors.request.chain.slice(1)
  expect(chain.map(({ name, site }) => [name, lineAt(site)])).toEqual([
    ['cors', 'app.use(cors())'],
    ['validator (query)', "late.use(zValidator('query', z.object({})))"],
    ['requireUser', 'const requireUser = createMiddleware(async (_c, next) => {'],
    ['hono-pino', expect.any(String)],
    ['handler', ".get('/', (c) => c.text('early'))"],
  ])
  expect(chain[3].site.file).toContain('hono-pino')
  expect(collectors.time.steps.slice(1)).toMatchObject(chain)
})

test.each([
  ['export const auth = createMiddleware<{\n  Variables: { a: string }\n}>(async ', 'auth'],
  ['const auth: MiddlewareHandler = factory.createMiddleware(\n  ', 'auth'],
  ['const needs = (role: string): MiddlewareHandler =>\n  async ', 'needs'],
  ['function limit(max = 3) {\n  return createMiddleware(async ', 'limit'],
  ['const routes = app.use(async ', undefined],
  ['const app = new Hono()\napp.use(async ', undefined],
  ["const app = new Hono().get('/', ", undefined],
])('the function after %j is named %s', (before, name) => {
  expect(declaredNameIn(before)).toBe(name)
})

test("a step's own time leaves out the spans that it began, and overlaps once", () => {
  const steps = [
    { startMs: 0, durationMs: 100, ownMs: 40 },
    { startMs: 20, durationMs: 60, ownMs: 60 },
  ]
  const span = (startMs, durationMs) => ({ startMs, durationMs })
  // The first is the middleware's, and is open all the while that the handler runs.
  const spans = [span(15, 70), span(30, 10), span(35, 10), span(75, 50)]
  const ownTimes = withoutSpans(steps, spans, [[50, 52]]).map(({ ownMs }) => ownMs)
  expect(ownTimes).toEqual([30, 38])
})

test("a handler's own time and its spans add up to its total, past the limit too", async () => {
  const app = lanternApp().get('/', async (c) => {
    for (let count = 0; count < 600; count++) await measure('turn', () => new Promise(setImmediate))
    return c.text('done')
  })
  const { steps, busyMs, omittedSpans } = (await (await serveApp(app)).profile('/')).collectors.time
  expect(omittedSpans).toBe(100)
  expect(steps[1].ownMs + Object.values(busyMs)[0]).toBeCloseTo(steps[1].durationMs, 0)
})

test('an accepted websocket has the status 101, and a refused one its own', async () => {
  const app = lanternApp()
    .get(
      '/live',
      upgradeWebSocket(() => ({})),
    )
    .get('/page', (c) => c.text('No socket here'))
  const site = await serveApp(app, {
    websocket: { server: new WebSocketServer({ noServer: true }) },
  })
  for (const path of ['/live', '/page']) {
    const socket = new WebSocket(`ws://127.0.0.1:${site.port}${path}`)
    await new Promise((resolve) => socket.on('open', resolve).on('error', resolve))
    socket.terminate()
  }
  const listed = async () => {
    const { profiles } = await (await site.fetch('/_lantern/api/profiles')).json()
    return Object.fromEntries(profiles.map(({ url, status }) => [url, status]))
  }
  await expect.poll(listed).toEqual({ '/live': 101, '/page': 200 })
})
