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
