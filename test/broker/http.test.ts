import fc from 'fast-check'
import { Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import {
  currentCommand,
  MissingParameterError,
  NotFoundError,
  PermissionDeniedError,
  ServiceError,
  serviceRoutes,
  ValidationError,
} from 'hono-lantern/broker'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../support/serve.ts'
import { brokerOf, failureOf, tick } from './harness.ts'
import { json, reply, WEB } from './requests.ts'

const echo = (...args) => ({ ...currentCommand(), args })

function setUp(options = {}, app = new Hono()) {
  const broker = brokerOf([
    {
      name: 'user',
      service: {
        httpPost: echo,
        httpGet: echo,
        lock: echo,
        findExpired: echo,
        create: (name, specs, _role = 'member', admin = false) => [name, specs, _role, admin],
        search: (q) => q,
        nothing() {},
        download: () =>
          new Response('a,b', { status: 201, headers: { 'content-type': 'text/csv' } }),
        big: () => 1n,
        fail: () => Promise.reject(broker.thrown),
      },
      operations: {
        httpPost: { contexts: ['http-post'] },
        httpGet: { contexts: ['http-get'] },
        lock: { contexts: ['http-post', 'http-put'] },
        create: { ...WEB, params: ['name', 'specs?', 'role'] },
        search: { ...WEB, params: ['q'] },
        ...Object.fromEntries(
          ['findExpired', 'nothing', 'download', 'big', 'fail'].map((name) => [name, WEB]),
        ),
      },
    },
  ])
  app.route('/', serviceRoutes(broker, options))
  return { broker, app, ask: (path, init?) => reply(app.request(path, init)) }
}

describe('routes', () => {
  it('takes a REST operation from the header, or else from the verb', async () => {
    const { ask } = setUp({ identity: async (c) => c.req.header('x-user') })
    const headers = { 'X-Valu-Operation': 'lock', 'x-user': 'ada' }
    expect(await ask('/rest/User/42', { method: 'POST', headers })).toEqual({
      status: 200,
      d: {
        service: 'user',
        operation: 'lock',
        args: ['42'],
        context: 'http-post',
        identity: 'ada',
      },
    })
    expect((await ask('/rest/user', { method: 'POST' })).d).toMatchObject({
      operation: 'httpPost',
      args: [],
    })
    expect((await ask('/rest/user/1/2/')).d).toMatchObject({
      operation: 'httpGet',
      args: ['1', '2'],
    })
  })

  it('takes an RPC operation from the path, in either spelling', async () => {
    const { ask, app } = setUp()
    for (const name of ['find-expired', 'findExpired']) {
      expect((await ask(`/rpc/user/${name}/42`)).d).toMatchObject({
        operation: 'findExpired',
        args: ['42'],
      })
    }
    expect((await app.request('/rest/user', { method: 'HEAD' })).status).toBe(200)
    expect((await ask('/rpc/user')).e.c).toBe(1004)
  })

  it('decodes each path segment exactly once, wherever it is mounted', async () => {
    const { broker } = setUp()
    const app = new Hono().basePath('/rpc').route('/:tenant{[^/]+}/v1', serviceRoutes(broker))
    const segment = fc.oneof(
      fc.string({ unit: 'grapheme', minLength: 1 }),
      fc.constantFrom('a/b', '%2F', '%', '%25', '?#'),
    )
    const segments = fc.array(
      segment.filter((text) => !/^\.\.?$/.test(text)),
      { maxLength: 4 },
    )
    const roundTrip = fc.asyncProperty(segments, async (args) => {
      const path = ['/rpc/rest/v1/rpc/user/find-expired', ...args.map(encodeURIComponent)].join('/')
      expect((await reply(app.request(path))).d.args).toEqual(args)
    })
    await fc.assert(roundTrip, { seed: 5, numRuns: 150 })
  })

  it('sends undefined as null, and a Response as it is', async () => {
    const { ask, app } = setUp()
    expect(await ask('/rpc/user/nothing')).toEqual({ status: 200, d: null })
    const response = await app.request('/rpc/user/download')
    expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([
      201,
      'text/csv',
      'a,b',
    ])
  })

  it('keeps the identities of concurrent requests apart', async () => {
    const who = () => tick().then(() => currentCommand().identity)
    const broker = brokerOf([{ name: 'a', service: { who }, operations: { who: WEB } }])
    const site = await serveApp(serviceRoutes(broker, { identity: (c) => c.req.query('as') }))
    const names = Array.from({ length: 30 }, (_, index) => `user${index}`)
    const replies = await Promise.all(
      names.map((name) => reply(site.fetch(`/rpc/a/who?as=${name}`))),
    )
    expect(replies.map(({ d }) => d)).toEqual(names)
  })
})

describe('named values', () => {
  const multipart = new FormData()
  multipart.set('name', 'ada')
  const q = JSON.stringify({ name: 'ada' })

  it.each([
    ['JSON', '', json({ name: 'ada' })],
    ['JSON with a byte-order mark', '', { ...json(0), body: `\uFEFF${q}` }],
    ['a form', '', { method: 'POST', body: new URLSearchParams({ name: 'ada' }) }],
    ['a multipart form', '', { method: 'POST', body: multipart }],
    ['the query', '?name=ada', {}],
    ['q in the query', `?q=${encodeURIComponent(q)}`, {}],
    ['q in a form', '', { method: 'POST', body: new URLSearchParams({ q }) }],
    ['the body before the query', '?name=bob', json({ name: 'ada' })],
  ])('come from %s', async (_, query, init) => {
    const { ask } = setUp()
    expect((await ask(`/rpc/user/create${query}`, init)).d).toEqual(['ada', null, 'member', false])
    expect((await ask(`/rpc/user/find-expired/7${query}`, init)).d.args).toEqual([
      '7',
      { name: 'ada' },
    ])
  })

  it('fill only the declared params that the path has left', async () => {
    const { ask } = setUp()
    const values = json({ name: 'eve', role: 'guest', admin: true })
    expect((await ask('/rpc/user/create/ada', values)).d).toEqual(['ada', null, 'guest', false])
    expect(await ask('/rpc/user/create/a/b/c/true')).toMatchObject({ status: 400, e: { c: 1001 } })
    expect(await ask('/rpc/user/create', json(['a', 'b', 'c', true]))).toMatchObject({
      status: 400,
    })
    expect(await ask('/rpc/user/create')).toEqual({
      status: 400,
      d: null,
      e: { m: 'The parameter "name" is missing.', c: 1002 },
    })
  })

  it('gather repeated fields, and leave a declared q alone', async () => {
    const { ask } = setUp()
    expect((await ask('/rpc/user/find-expired?a=1&a=2&a=3&b[]=4')).d.args).toEqual([
      { a: ['1', '2', '3'], b: ['4'] },
    ])
    expect((await ask('/rpc/user/search?q=hello')).d).toBe('hello')
  })

  it.each([
    ['json', json({ name: 'ada' })],
    ['parseBody', { method: 'POST', body: multipart }],
    ['formData', { method: 'POST', body: multipart }],
    ['text', { method: 'POST', body: new URLSearchParams({ name: 'ada' }) }],
  ])('survive a middleware that has called c.req.%s()', async (read, init) => {
    const { ask } = setUp(
      {},
      new Hono().use((c, next) => c.req[read]().then(next)),
    )
    expect((await ask('/rpc/user/create', init)).d[0]).toBe('ada')
  })
})

describe('failures', () => {
  const typed = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body })
  const raw = (body) => typed('application/json', body)

  it.each([
    ['broken JSON', '', raw('{"a":'), 'not valid JSON'],
    ['a JSON scalar', '', raw('null'), 'must be a JSON object'],
    ['bad UTF-8', '', raw(Buffer.from('{"a":"\xff"}', 'latin1')), 'UTF-8'],
    ['deep JSON', '', raw('['.repeat(50_000) + ']'.repeat(50_000)), 'nested'],
    ['a flood of arguments', '', json(Array(200_000).fill(0)), 'Too many'],
    ['a broken q', '?q={', {}, '"q" is not valid JSON'],
    ['a bad escape', '/%E0%A4%A', {}, 'percent-escape'],
    ['plain text', '', typed('text/plain', '{}'), 'not supported'],
    [
      'JSON sent as a form',
      '',
      typed('application/x-www-form-urlencoded', '{"a":1}'),
      'Content-Type',
    ],
    ['a broken form', '', typed('multipart/form-data; boundary=x', 'nope'), 'not a valid form'],
    ['__proto__ in JSON', '', raw('{"a":[{"\\u005f_proto__":{"admin":true}}]}'), '__proto__'],
    ['__proto__ in the query', '?__proto__[]=x', {}, '__proto__'],
    ['constructor.prototype', '', json({ constructor: { prototype: {} } }), 'constructor'],
  ])('answers %s with 400', async (_, rest, init, message) => {
    expect(await setUp().ask(`/rpc/user/find-expired${rest}`, init)).toEqual({
      status: 400,
      d: null,
      e: { m: expect.stringContaining(message), c: 1001 },
    })
  })

  it('answers any body with an answer or a 400', async () => {
    const { ask } = setUp()
    const types = fc.constantFrom(
      'application/json',
      'application/x-www-form-urlencoded',
      'multipart/form-data; boundary=a',
    )
    const anyBody = fc.asyncProperty(
      types,
      fc.oneof(fc.json(), fc.string(), fc.uint8Array()),
      async (type, body) => {
        expect([200, 400]).toContain(
          (await ask('/rpc/user/find-expired', typed(type, body))).status,
        )
      },
    )
    await fc.assert(anyBody, { seed: 5, numRuns: 300 })
  })

  it('answers a large body with 413, declared or chunked', async () => {
    const site = await serveApp(setUp({ maxBodyBytes: 1000 }).app)
    const sized = (bytes) => JSON.stringify({ a: 'x'.repeat(bytes - 8) })
    const chunked = (text) => ({ ...raw(new Blob([text]).stream()), duplex: 'half' })
    for (const send of [raw, chunked]) {
      expect((await reply(site.fetch('/rpc/user/lock', send(sized(1000))))).status).toBe(200)
      for (const bytes of [1001, 300_000]) {
        expect(await reply(site.fetch('/rpc/user/lock', send(sized(bytes))))).toMatchObject({
          status: 413,
          e: { m: expect.stringContaining('1000 bytes') },
        })
      }
    }
  })

  it.each([
    [new MissingParameterError('m'), 400, { m: 'm', c: 1002 }],
    [new PermissionDeniedError('m'), 403, { m: 'm', c: 1005 }],
    [new NotFoundError('m'), 404, { m: 'm', c: 1003 }],
    [
      new ValidationError('m', { details: { a: 'b' } }),
      422,
      { m: 'm', c: 1013, details: { a: 'b' } },
    ],
    [new ServiceError('m', { code: 2001, status: 409 }), 409, { m: 'm', c: 2001 }],
    [new HTTPException(404, { message: 'm' }), 404, { m: 'm', c: 1003 }],
    [new HTTPException(500, { message: 'secret' }), 500, { m: 'Internal error.', c: 1006 }],
    [new ServiceError('secret'), 500, { m: 'Internal error.', c: 1006 }],
    [
      Object.assign(new Error('secret'), { status: 400, code: 1 }),
      500,
      { m: 'Internal error.', c: 1006 },
    ],
    ['secret', 500, { m: 'Internal error.', c: 1006 }],
  ])('maps %s', async (thrown, status, e) => {
    const { ask, broker } = setUp()
    broker.thrown = thrown
    expect(await ask('/rpc/user/fail')).toEqual({ status, d: null, e })
    expect(broker.logged.map(({ err }) => err)).toEqual(status === 500 ? [thrown] : [])
  })

  it('answers 500 for what JSON cannot hold, and 403 for a veto', async () => {
    const { ask, broker } = setUp()
    expect(await ask('/rpc/user/big')).toMatchObject({ status: 500, e: { c: 1006 } })
    broker.events.on('init.user.*', () => false)
    expect(await ask('/rpc/user/nothing')).toMatchObject({ status: 403, e: { c: 1005 } })
  })

  const answering = (answer) => {
    const broker = brokerOf([{ name: 'a', service: { b: () => answer }, operations: { b: WEB } }])
    return reply(serviceRoutes(broker).request('/rpc/a/b')).then((sent) => ({ ...sent, broker }))
  }

  it.each([new Map([[1, 2]]), new Set([1]), new Error('a'), new Headers(), Promise.resolve()])(
    'does not send %o as {}',
    async (value) => {
      const { status, broker } = await answering({ rows: value })
      expect([status, broker.logged[0].err.message]).toEqual([
        500,
        expect.stringContaining('at "rows"'),
      ])
    },
  )

  it('sends what JSON has a form for, and warns of a number that becomes null', async () => {
    const { d, broker } = await answering({ at: new Date(0), mean: Number.NaN, method() {} })
    expect(d).toEqual({ at: '1970-01-01T00:00:00.000Z', mean: null })
    expect(broker.logged).toMatchObject([
      { level: 'warn', message: expect.stringContaining('NaN at "mean"') },
    ])
  })

  it('lets identity refuse a caller', async () => {
    const { ask } = setUp({ identity: () => Promise.reject(new HTTPException(401)) })
    expect(await ask('/rpc/user/nothing')).toMatchObject({ status: 401, e: { c: 1005 } })
  })

  it('answers another verb with 405 and Allow', async () => {
    const response = await setUp().app.request('/rpc/user/lock/1')
    expect(response.headers.get('allow')).toBe('POST, PUT')
    expect(await reply(response)).toMatchObject({ status: 405, e: { c: 1010 } })
  })

  it("hides a nested call's list of operations", async () => {
    const { ask, broker } = setUp()
    broker.thrown = await failureOf(broker.service('user').absent())
    expect((await ask('/rpc/user/fail')).e).toEqual({ m: 'Internal error.', c: 1006 })
  })

  it('refuses wrong options at start-up', () => {
    expect(() => setUp({ identify() {} })).toThrow('Did you mean "identity"?')
    expect(() => setUp({ maxBodyBytes: '1mb' })).toThrow('whole number')
    expect(() => setUp({ trustedOrigins: ['example.com'] })).toThrow('"trustedOrigins"')
    expect(() => serviceRoutes({})).toThrow('createBroker()')
  })
})
