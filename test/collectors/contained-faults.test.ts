import { once } from 'node:events'
import fs from 'node:fs'
import { get } from 'node:http'
import { Session } from 'node:inspector'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { PerformanceObserverEntryList } from 'node:perf_hooks'
import { text } from 'node:stream/consumers'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { useSession } from '@hono/session'
import bunyan from 'bunyan'
import fc from 'fast-check'
import { Hono } from 'hono'
import { defineCollector, dump } from 'hono-lantern'
import { createBroker } from 'hono-lantern/broker'
import { cpuCollector, sessionCollector } from 'hono-lantern/collectors'
import pino from 'pino8'
import { expect, onTestFinished, test, vi } from 'vitest'
import winston from 'winston'
import { gate, lanternApp, testLantern, watchWarnings } from '../support/app.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'

// Vitest fails the run on an uncaught exception or an unhandled rejection, which would end an app.

/** All that a hook asks of its request. A hook's work cannot go on without these. */
const SCOPE_METHODS = ['stateOf', 'now', 'span', 'callSite', 'capture', 'update', 'isSecret']
const THROWN = fc.constantFrom(new Error('injected'), 'injected', new RangeError('injected'))

/** Each uses one kind of hook, and gives what the app got from it. */
const ACTIONS = {
  logs: {
    console: () => console.log('token:', 1),
    dump: () => dump(7, 'seven'),
    'the output': () => fs.writeSync(1, ''),
    pino() {
      const lines = []
      pino({ base: null, timestamp: false }, { write: (line) => lines.push(line) }).info('sold')
      return lines
    },
    winston() {
      const lines = []
      const log = (info, done) => done(null, lines.push(info))
      winston.createLogger({ transports: new winston.Transport({ log }) }).info('sold')
      return lines
    },
    bunyan() {
      const stream = new bunyan.RingBuffer()
      bunyan.createLogger({ name: 'shop', streams: [{ type: 'raw', stream }] }).info('sold')
      return stream.records.length
    },
  },
  http: {
    fetch: async (_c, url) => (await fetch(`${url}/moved`)).text(),
    'a fetch that fails': (_c, url) => fetch(`${url}/broken`).catch((error) => error.message),
    'node:http': async (_c, url) => text((await once(get(url), 'response'))[0]),
    'node:http that fails': async (_c, url) => (await once(get(`${url}/broken`), 'error'))[0].code,
  },
  // Node prints a warning through console.
  'errors|logs': {
    warning: () => process.emit('warning', new Error('careful')),
    'uncaught exception': () => process.emit('uncaughtExceptionMonitor', new Error('lost')),
  },
  session: {
    get: (c) => c.var.session.get(),
    update: (c) => c.var.session.update({ seen: true }).then(() => c.var.session.data),
  },
  'services|events': {
    broker() {
      const broker = createBroker()
      broker.register({ name: 'shop', service: { double: (number) => number * 2 } })
      broker.events.on('init.shop.double', () => {})
      return broker.service('shop').double(21)
    },
  },
}

const POINTS = Object.entries(ACTIONS).flatMap(([collector, actions]) =>
  Object.entries(actions).map(([name, action]) => [name, collector, action]),
)

function serveUpstream() {
  const app = new Hono().get('/', (c) => c.text('hello')).get('/moved', (c) => c.redirect('/'))
  return serveApp(app.get('/broken', (c) => c.body(c.env.incoming.socket.destroy() && null)))
}

/** Makes one request in which the scope's call number `at` throws, counted from the action's start. */
async function run(action, url, at?, thrown?) {
  let calls = 0
  let isArmed = false
  const injector = defineCollector({
    name: 'injector',
    start(_c, scope) {
      for (const name of SCOPE_METHODS) {
        const method = scope[name].bind(scope)
        scope[name] = (...args) => {
          if (isArmed && calls++ === at) throw thrown
          return method(...args)
        }
      }
    },
    collect: () => null,
  })
  const middleware = testLantern({ collectors: { injector, db: false, config: false } })
  const app = new Hono().use(middleware)
  app.use(useSession({ secret: 'ab'.repeat(32) })).get('/', async (c) => {
    isArmed = true
    const result = await action(c, url)
    isArmed = false
    return c.json({ result })
  })
  const response = await (await serveApp(app)).fetch('/')
  const answer = [response.status, await response.text()]
  const id = response.headers.get('x-lantern-profile')
  const { errors } = await (
    await fetch(new URL(`/_lantern/api/profiles/${id}`, response.url))
  ).json()
  await middleware.close()
  return { answer, errors, calls }
}

const reports = (warnings) => warnings().filter((line) => String(line).includes('injected'))

test.each(POINTS)('a fault at each step of %s stays with %s', async (_, collector, action) => {
  const warnings = watchWarnings()
  const { url } = await serveUpstream()
  const clean = await run(action, url)
  expect([clean.answer[0], clean.errors, clean.calls > 0]).toEqual([200, [], true])
  for (const [at, thrown] of fc.sample(THROWN, { seed: 12, numRuns: clean.calls }).entries()) {
    const { answer, errors } = await run(action, url, at, thrown)
    expect({ at, answer, errors, reports: reports(warnings).length }).toEqual({
      at,
      answer: clean.answer,
      errors: [{ collector: expect.stringMatching(collector), message: 'injected' }],
      reports: at + 1,
    })
  }
})

const fail = () => {
  throw new Error('injected')
}

test('a fault in the observer of garbage collections is reported once', async () => {
  const warnings = watchWarnings()
  lanternApp()
  const spy = vi
    .spyOn(PerformanceObserverEntryList.prototype, 'getEntries')
    .mockImplementation(fail)
  onTestFinished(() => spy.mockRestore())
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  await expect.poll(() => collect() ?? spy.mock.calls.length).toBeGreaterThan(1)
  expect(reports(warnings)).toEqual([expect.stringContaining('"memory"')])
})

test('a fault in hooking a logger as it loads leaves the app its module', () => {
  const warnings = watchWarnings()
  const file = join(scratchFolder(), 'pino.js')
  fs.writeFileSync(join(file, '../package.json'), '{}')
  fs.writeFileSync(
    file,
    `module.exports = ${fail}\nmodule.exports.symbols = { asJsonSym: Symbol() }`,
  )
  lanternApp()
  const require = createRequire(file)
  expect(require(file)).toBeTypeOf('function')
  delete require.cache[file]
  expect(reports(warnings)).toEqual([expect.stringContaining('"logs"')])
})

test.each(['enable', 'start', 'stop'])('the sampler fails to %s', async (step) => {
  const { post } = Session.prototype
  const failed = gate()
  const spy = vi.spyOn(Session.prototype, 'post').mockImplementation(function (method, ...rest) {
    if (method !== `Profiler.${step}`) return post.call(this, method, ...rest)
    failed.open()
    fail()
  })
  onTestFinished(() => spy.mockRestore())
  const warnings = watchWarnings()
  const app = lanternApp({ collectors: { cpu: cpuCollector({ maxMs: 1 }) } })
  app.get('/', (c) => failed.opened.then(() => c.text('ok')))
  const profile = await (await serveApp(app)).profile('/', { headers: { 'x-lantern-cpu': '1' } })
  expect(profile).toMatchObject({
    status: 200,
    errors: [{ collector: 'cpu', message: 'injected' }],
  })
  expect(reports(warnings)).toHaveLength(1)
})

test('a session adapter whose read rejects does not end the process', async () => {
  const session = sessionCollector({ adapter: { read: async () => fail() } })
  const app = lanternApp({ collectors: { session } }).get('/', (c) => c.text('ok'))
  const profile = await (await serveApp(app)).profile('/')
  expect(profile).toMatchObject({ status: 200, errors: [{ collector: 'session' }] })
})
