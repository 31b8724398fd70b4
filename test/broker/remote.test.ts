import fc from 'fast-check'
import { Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import {
  currentCommand,
  OperationNotFoundError,
  RemoteServiceError,
  remoteService,
  ServiceError,
  serviceRoutes,
  ValidationError,
} from 'hono-lantern/broker'
import { expect, it, vi } from 'vitest'
import { listen, serveApp } from '../support/serve.ts'
import { brokerOf, failureOf } from './harness.ts'
import { WEB } from './requests.ts'

async function farSide() {
  const service = {
    echo: (...args) => args,
    read: (...args) => [currentCommand().context, ...args],
    who: () => currentCommand().identity,
    invalid: () => Promise.reject(new ValidationError('Bad.', { details: ['name'] })),
    taken: () => Promise.reject(new ServiceError('Taken.', { code: 2001, status: 409 })),
    search: (q) => q,
    clash: () => Promise.reject(new ServiceError('Clash.', { status: 409 })),
    busy: () => Promise.reject(new ServiceError('secret', { status: 503 })),
    stranger: () => Promise.reject(new HTTPException(401)),
    crash: () => Promise.reject(new Error('secret')),
  }
  const operations = {
    ...Object.fromEntries(Object.keys(service).map((name) => [name, WEB])),
    read: { contexts: ['http-get'] },
    search: { contexts: ['http-get'], params: ['q'] },
  }
  const broker = brokerOf([{ name: 'user', service: { ...service, native() {} }, operations }])
  const routes = serviceRoutes(broker, { identity: (c) => c.req.header('x-user') })
  return `${(await serveApp(new Hono().route('/api', routes))).url}/api`
}

const near = (url, options?) => brokerOf([{ name: 'people', service: remoteService(url, options) }])

it('carries any JSON arguments there and back', async () => {
  const people = near(`${await farSide()}/rpc/user`).service('people')
  const plain = fc
    .array(fc.jsonValue(), { maxLength: 3 })
    .map((args) => JSON.stringify(args))
    .filter((text) => !text.includes('"__proto__"'))
  const roundTrip = fc.asyncProperty(plain, async (text) => {
    expect(JSON.stringify(await people.echo(...JSON.parse(text)))).toBe(text)
  })
  await fc.assert(roundTrip, { seed: 5, numRuns: 50 })
  expect(await people.echo(1, undefined)).toEqual([1])
  await expect(people.echo(new Map())).rejects.toThrow('no form for a value of type Map')
})

it('finds the service by its local name, and the verb that an operation takes', async () => {
  const user = brokerOf([{ name: 'user', service: remoteService(await farSide()) }]).service('user')
  for (const id of [1, 2])
    expect(await user.read(id, { a: '&' })).toEqual(['http-get', id, { a: '&' }])
})

it('gives a parameter named q its value, and keeps the status of an error', async () => {
  const people = near(`${await farSide()}/rpc/user`).service('people')
  expect([await people.search('cats'), await people.search(['a'])]).toEqual(['cats', ['a']])
  const errors = await Promise.all(
    ['clash', 'busy', 'stranger'].map((name) => failureOf(people[name]())),
  )
  expect(errors.map(({ status }) => status)).toEqual([409, 503, 401])
})

it("learns no verb from a gateway's 405", async () => {
  const methods = []
  const app = new Hono().all('*', (c) =>
    methods.push(c.req.method) === 1 ? c.text('No', 405, { Allow: 'GET, HEAD' }) : c.json({ d: 1 }),
  )
  const people = near((await serveApp(app)).url).service('people')
  expect(await failureOf(people.save())).toMatchObject({ remoteStatus: 405 })
  expect([await people.save(), methods]).toEqual([1, ['POST', 'POST']])
})

it('sends the identity only through headers', async () => {
  const url = `${await farSide()}/rest/user/`
  const who = (options) => near(url, options).service('people').withIdentity('ada').who()
  expect(await who({})).toBeNull()
  expect(await who({ headers: async ({ identity }) => ({ 'x-user': identity }) })).toBe('ada')
})

it('rebuilds errors, and falls through where the other side has no such operation', async () => {
  const broker = near(`${await farSide()}/rpc/user`)
  const people = broker.service('people')
  const invalid = await failureOf(people.invalid())
  expect([invalid.constructor, invalid.message, invalid.details]).toEqual([
    ValidationError,
    'Bad.',
    ['name'],
  ])
  expect(await failureOf(people.taken())).toMatchObject({ code: 2001, status: 409 })
  await expect(people.crash()).rejects.toThrow(RemoteServiceError)
  for (const name of ['native', '..', '../user/echo']) {
    await expect(people[name]()).rejects.toThrow(OperationNotFoundError)
  }
  broker.register({ name: 'people', service: { native: () => 'local' } })
  expect(await people.native()).toBe('local')
})

it('gives up after the timeout, also in the middle of a body', async () => {
  const app = new Hono()
    .post('/rpc/people/silent', () => new Promise(() => {}))
    .post('/rpc/people/slow', (c) =>
      c.body(new ReadableStream({ start: (body) => body.enqueue(Buffer.from('{')) })),
    )
  const people = near((await serveApp(app)).url, { timeoutMs: 100 }).service('people')
  for (const name of ['silent', 'slow']) {
    expect(await failureOf(people[name]())).toMatchObject({
      timedOut: true,
      message: expect.stringContaining('within 100 ms'),
    })
  }
})

it('reports a server that is down or speaks something else, and follows no redirect', async () => {
  const elsewhere = vi.fn()
  const app = new Hono()
    .all('/elsewhere', elsewhere)
    .post('/rpc/people/moved', (c) => c.redirect('/elsewhere', 307))
  const site = await listen(app)
  const people = near(site.url).service('people')
  await expect(people.moved()).rejects.toThrow('replied 307')
  await expect(people.other()).rejects.toThrow('replied 404')
  await site.close()
  await expect(people.other()).rejects.toThrow('could not be reached')
  expect(elsewhere).not.toHaveBeenCalled()
})

it('refuses a wrong URL or option', () => {
  expect(() => remoteService('localhost:3000')).toThrow('http or https URL')
  expect(() => remoteService('http://localhost', { timeout: 5 })).toThrow(
    'Did you mean "timeoutMs"?',
  )
})
