import { sValidator } from '@hono/standard-validator'
import { Hono } from 'hono'
import { RegExpRouter } from 'hono/router/reg-exp-router'
import { validator } from 'hono/validator'
import { configCollector, validationCollector } from 'hono-lantern/collectors'
import { expect, test } from 'vitest'
import { buildChannel, compositionChannel, formChannel } from '../../src/events/application.ts'
import { testLantern, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const fail = () => {
  throw new Error('injected')
}

/** The collector, with a state that throws when a hook writes to it. */
function sabotaged(collector, key) {
  const start = (...args) =>
    Object.defineProperty(collector.start(...args), key, { get: () => undefined, set: fail })
  return { ...collector, start }
}

const publishing = (channel, message) => (_c, next) => {
  channel.publish(message)
  return next()
}
const schemaGiving = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } })
const faultyResult = () => Object.defineProperty({ value: {} }, 'error', { get: fail })

test.each([
  [
    'a composition',
    sabotaged(configCollector(), 'composition'),
    publishing(compositionChannel, {}),
  ],
  ['a built service', sabotaged(configCollector(), 'built'), publishing(buildChannel, {})],
  ['a form', sabotaged(validationCollector(), 'count'), publishing(formChannel, { result: {} })],
  [
    'validated data',
    sabotaged(validationCollector(), 'failed'),
    (c, next) => validator('query', (value) => value)(c, next),
  ],
  ["a schema's result", validationCollector(), sValidator('query', schemaGiving(faultyResult))],
  [
    "a schema's promise",
    validationCollector(),
    sValidator(
      'query',
      schemaGiving(async () => faultyResult()),
    ),
  ],
])('a fault while noting %s is reported, and the app answers', async (_, collector, middleware) => {
  const warnings = watchWarnings()
  const app = new Hono().use(testLantern({ collectors: { [collector.name]: collector } }))
  const site = await serveApp(app.get('/', middleware, (c) => c.text('mine')))
  const response = await site.fetch('/')
  expect([response.status, await response.text()]).toEqual([200, 'mine'])
  await site.profileOf(response)
  expect(warnings()).toEqual([expect.stringMatching(`"${collector.name}" failed.*injected`)])
})

test('a fault while noting a route is reported, and the router takes it', () => {
  const warnings = watchWarnings()
  testLantern()
  const router = new RegExpRouter()
  const entry = [() => {}, Object.defineProperty({}, 'handler', { get: fail })]
  router.add('GET', '/', entry)
  expect(router.match('GET', '/')[0][0][0]).toBe(entry)
  expect(warnings()).toEqual([expect.stringMatching('The profiler failed.*injected')])
})
