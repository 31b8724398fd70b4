import {
  currentCommand,
  runConsole,
  serviceRoutes,
  UnsupportedOperationError,
} from 'hono-lantern/broker'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { brokerOf, eventsOf } from './harness.ts'
import { json, reply, WEB } from './requests.ts'

afterEach(() => {
  process.exitCode = undefined
})

const EVERYWHERE = { contexts: ['*'] }

function setUp(options = {}) {
  const reached = vi.fn()
  class Users {
    injected = reached
    get getter() {
      return reached()
    }
    open() {
      return currentCommand().identity ?? 'open'
    }
    passes() {
      throw new UnsupportedOperationError('A reason that names wipeAll.')
    }
    wipeAll = reached
    _hidden = reached
    excluded = reached
  }
  const operations = {
    open: EVERYWHERE,
    passes: EVERYWHERE,
    wipeAll: { aliases: ['httpDelete', 'erase'], params: ['needed'] },
    excluded: { ...EVERYWHERE, exclude: true },
  }
  const broker = brokerOf([
    { name: 'user', service: { open: reached }, priority: 9 },
    { name: 'user', class: Users, operations },
    { name: 'user', service: { passes: reached } },
    { name: 'user', service: reached },
    { name: 'vault', factory: () => ({ read: reached }) },
    { id: 'off', name: 'user', service: { off: reached }, operations: { off: EVERYWHERE } },
  ])
  broker.disable('off')
  return { broker, reached, app: serviceRoutes(broker, options) }
}

async function whole(pending) {
  const response = await pending
  return JSON.stringify([response.status, [...response.headers], await response.text()])
}

const ENTRANCES = {
  rpc: ({ app }, service, name) =>
    whole(app.request(`/rpc/${service}/${encodeURIComponent(name)}`)),
  rest: ({ app }, service, name) =>
    whole(
      app.request(`/rest/${service}`, { method: 'DELETE', headers: { 'x-valu-operation': name } }),
    ),
  batch: ({ app }, service, operation) =>
    whole(
      app.request(
        '/rest/batch',
        json({ commands: { a: { service, operation, context: 'native' } } }),
      ),
    ),
  async console({ broker }, service, name) {
    const written = []
    const output = { write: (text) => written.push(text) }
    const code = await runConsole(broker, ['exec', service, name], {
      stdout: output,
      stderr: output,
    })
    return JSON.stringify([code, written])
  },
}

const HIDDEN = [
  ...['wipeAll', 'wipe-all', 'WIPEALL', 'erase', 'httpDelete', '_hidden', '-_hidden', 'excluded'],
  ...[
    'injected',
    'getter',
    'off',
    'Open',
    'open.call',
    'then',
    'context',
    'call',
    'prototype',
    '*',
  ],
  ...['to-string', ...Object.getOwnPropertyNames(Object.prototype)],
]

describe.each(Object.entries(ENTRANCES))('through %s', (_, enter) => {
  it('an operation that is not exposed looks like one that does not exist', async () => {
    const place = setUp()
    expect(await enter(place, 'user', 'open')).toContain('open')
    const events = eventsOf(place.broker)
    const absent = await enter(place, 'user', 'absent')
    expect(absent).toContain('1004')
    for (const name of HIDDEN) expect(await enter(place, 'USER', name), name).toBe(absent)
    expect(events).toEqual([])
    expect(await enter(place, 'user', 'passes')).toBe(absent)
    expect(place.reached).not.toHaveBeenCalled()
  })

  it('a service that exposes nothing looks like one that does not exist', async () => {
    const place = setUp()
    const absent = await enter(place, 'vaults', 'read')
    expect(absent).toContain('1007')
    for (const service of ['vault', '__proto__', 'constructor']) {
      expect(await enter(place, service, 'read')).toBe(absent)
    }
  })
})

it('keeps the command line and HTTP apart', async () => {
  const operations = { web: WEB, shell: { contexts: ['cli'] } }
  const broker = brokerOf([{ name: 'a', service: () => 'reached', operations }])
  const place = { broker, app: serviceRoutes(broker) }
  expect(await ENTRANCES.rpc(place, 'a', 'shell')).toBe(await ENTRANCES.rpc(place, 'a', 'absent'))
  expect(await ENTRANCES.console(place, 'a', 'web')).toBe(
    await ENTRANCES.console(place, 'a', 'absent'),
  )
  expect(await ENTRANCES.console(place, 'a', 'shell')).toContain('reached')
})

it('gives a request no identity from the call that it is made in', async () => {
  const { broker, app } = setUp()
  broker.register({ name: 'client', service: () => reply(app.request('/rpc/user/open')) })
  expect((await broker.service('client').withIdentity('root').run()).d).toBe('open')
})

it('runs nothing for a preflight', async () => {
  const headers = { 'access-control-request-method': 'POST' }
  const { app } = setUp()
  expect((await app.request('/rpc/user/open', { method: 'OPTIONS', headers })).status).toBe(405)
  expect((await app.request('/rpc/user/open', { method: 'OPTIONS' })).status).toBe(200)
})

it.each([
  [403, { 'sec-fetch-site': 'cross-site', origin: 'https://other.example' }],
  [403, { 'sec-fetch-site': 'same-site', origin: 'http://sub.localhost' }],
  [403, { origin: 'http://localhost:8080' }],
  [403, { origin: 'null' }],
  [403, { origin: 'https://other.example', 'content-type': 'text/plain; application/json' }],
  [200, { 'sec-fetch-site': 'same-origin', origin: 'https://public.example' }],
  [200, { origin: 'https://localhost' }],
  [200, { 'sec-fetch-site': 'cross-site', origin: 'https://partner.example' }],
  [200, { 'sec-fetch-site': 'cross-site', 'content-type': 'application/json' }],
  [200, {}],
])('answers %i to a post with %j', async (status, headers) => {
  const { app } = setUp({ trustedOrigins: ['https://partner.example'] })
  const q = new URLSearchParams({ q: '{"commands":{"a":{"service":"user","operation":"open"}}}' })
  for (const path of ['/rpc/user/open', `/rest/batch?${q}`]) {
    expect((await app.request(path, { method: 'POST', headers })).status).toBe(status)
  }
})

describe.each([
  ['with no listener', () => []],
  ['with a listener', (broker) => eventsOf(broker, 'init.*.*')],
])('a call that is passed on, %s', (_, listen) => {
  it("fills the next responder's params and no others", async () => {
    const passes = () => Promise.reject(new UnsupportedOperationError())
    const create = (name, admin = false) => ({ name, admin })
    const broker = brokerOf([
      { name: 'user', service: { create: passes }, operations: { create: WEB } },
      { name: 'user', service: { create }, operations: { create: { ...WEB, params: ['name'] } } },
    ])
    listen(broker)
    const post = (body) => reply(serviceRoutes(broker).request('/rpc/user/create', json(body)))
    expect(await post(['ada', true])).toMatchObject({ status: 400, e: { c: 1001 } })
    expect((await post({ name: 'ada', admin: true })).d).toEqual({ name: 'ada', admin: false })
  })
})

it('shows a guard the arguments of each responder that gets others', async () => {
  const passes = () => Promise.reject(new UnsupportedOperationError())
  const broker = brokerOf([
    { name: 'user', service: { lock: passes }, operations: { lock: WEB } },
    { name: 'user', service: { lock: String }, operations: { lock: { ...WEB, params: ['id'] } } },
  ])
  broker.events.on('init.user.lock', ({ args }) => args[0] !== 'root')
  const post = (id) => reply(serviceRoutes(broker).request('/rpc/user/lock', json({ id })))
  expect([(await post('root')).status, (await post('ada')).d]).toEqual([403, 'ada'])
})

it.each(['{"name":"ada","password":canary}', 'canary'])('does not quote %s back', async (body) => {
  const broker = brokerOf([{ name: 'user', service: { lock() {} }, operations: { lock: WEB } }])
  const { e } = await reply(serviceRoutes(broker).request('/rpc/user/lock', { ...json(0), body }))
  expect(e).toEqual({ c: 1001, m: "The body is not valid JSON: Unexpected token 'c'." })
})
