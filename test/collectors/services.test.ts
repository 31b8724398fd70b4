import { createClient } from '@libsql/client'
import fc from 'fast-check'
import { defineCollector, recordQuery } from 'hono-lantern'
import {
  bullQueue,
  proxy,
  runConsole,
  serviceRoutes,
  UnsupportedOperationError,
} from 'hono-lantern/broker'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { fingerprint } from '../../collectors/services/fingerprint.ts'
import { servicesCollector } from '../../collectors/services/index.ts'
import { brokerOf, failureOf, tick } from '../broker/harness.ts'
import { gate, lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'
import { describeWith, startRedis } from '../support/services.ts'

async function profiled(handle, collectors = {}) {
  const app = lanternApp({
    strict: true,
    collectors: { services: servicesCollector(), ...collectors },
  })
  app.get('/', async (c) => c.json({ answer: (await handle(c)) ?? null }))
  const site = await serveApp(app)
  const json = async (path) => (await site.fetch(`/_lantern/api/${path}`)).json()
  const byId = (id) => json(`profiles/${id}`)
  async function ofKind(kind) {
    const find = async () =>
      (await json('profiles')).profiles.find((it) => it.kind === kind && !it.pending)
    await expect.poll(find).toBeDefined()
    return byId((await find()).id)
  }
  return { ...site, app, byId, ofKind }
}

async function record(handle, collectors?) {
  const profile = await (await profiled(handle, collectors)).profile('/')
  expect([profile.status, profile.errors]).toEqual([200, []])
  return { profile, ...profile.collectors.services }
}

const entryOf = (profile) => profile.entries.find(({ name }) => name === 'services')
const outline = (calls) =>
  calls.map(({ depth, operation, args }) => `${'  '.repeat(depth)}${operation}(${args})`)
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

it('shows nothing for a request that calls no service', async () => {
  const { profile, count, calls } = await record(() => {})
  expect([count, calls, entryOf(profile)]).toEqual([0, [], undefined])
})

it('builds the tree under Promise.all, with own and total time', async () => {
  const service = {
    page: () => Promise.all([30, 10].map((ms) => shop.part(ms))),
    part: (ms) => sleep(ms).then(() => shop.leaf(ms)),
    leaf: () => sleep(5),
  }
  const shop = brokerOf([{ name: 'Shop', service }]).service('shop')
  const { profile, calls, durationMs, services } = await record(() => shop.page())
  expect(outline(calls)).toEqual([
    'page()',
    '  part(30)',
    '    leaf(30)',
    '  part(10)',
    '    leaf(10)',
  ])
  const [page, slow, leaf, fast] = calls
  expect(leaf).toMatchObject({ parentId: slow.id, service: 'shop', context: 'native', error: null })
  expect(slow.ownMs).toBeCloseTo(slow.durationMs - leaf.durationMs, 1)
  const lastEnd = Math.max(...[slow, fast].map((call) => call.startMs + call.durationMs))
  expect(page.ownMs).toBeCloseTo(page.durationMs - (lastEnd - slow.startMs), 1)
  expect(durationMs).toBeCloseTo(page.durationMs, 2)
  expect(
    profile.collectors.time.spans
      .filter(({ category }) => category === 'service')
      .map(({ name }) => name),
  ).toEqual(['shop.page', 'shop.part', 'shop.part', 'shop.leaf', 'shop.leaf'])
  expect(services).toMatchObject([{ name: 'shop', responders: [{ id: 'shop#1' }] }])
  expect(entryOf(profile)).toMatchObject({ value: 5, status: 'ok', panel: { builtin: 'services' } })
})

it('starts a method as early as it starts without the profiler', async () => {
  const a = brokerOf([{ name: 'a', service: { read: (box) => box.value } }]).service('a')
  function race() {
    const box = { value: 'at the call' }
    const answer = a.read(box)
    box.value = 'later'
    return answer
  }
  expect(await race()).toBe('at the call')
  expect((await record(race)).calls[0].results).toEqual(['at the call'])
})

it('keeps the calls of concurrent requests apart', async () => {
  const service = { outer: (n) => sleep(n % 4).then(() => a.inner(n)), inner: tick }
  const a = brokerOf([{ name: 'a', factory: async () => service }]).service('a')
  const site = await profiled((c) => a.outer(Number(c.req.query('n'))))
  const profiles = await Promise.all(Array.from({ length: 12 }, (_, n) => site.profile(`/?n=${n}`)))
  profiles.forEach(({ collectors }, n) => {
    expect(outline(collectors.services.calls)).toEqual([`outer(${n})`, `  inner(${n})`])
  })
})

it('records the responders, the events, the alias, the answer and the line', async () => {
  class Users {
    create(name) {
      return proxy(this).save(name)
    }
    save(name) {
      return { name }
    }
  }
  const exposed = { contexts: ['cli'], aliases: ['add'] }
  const create = () => Promise.reject(new UnsupportedOperationError())
  const broker = brokerOf([
    { id: 'lacks', name: 'user', service: {} },
    { id: 'native', name: 'user', service: { add() {} } },
    { id: 'passes', name: 'user', service: { create }, operations: { create: exposed } },
    {
      id: 'real',
      name: 'user',
      class: Users,
      operations: { create: exposed, save: { triggers: ['post'] } },
    },
  ])
  broker.events.on('init.user.create', (event) => void event.args.push('added'))
  const handle = () => [broker.service('user').context('cli').add('ada'), new Error().stack]
  let stack
  const { calls } = await record(() => {
    const [answer, here] = handle()
    stack = here
    return answer
  })
  expect(calls).toMatchObject([
    {
      operation: 'create',
      alias: 'add',
      context: 'cli',
      args: ['ada'],
      rewrittenArgs: ['ada', 'added'],
      results: [{ name: 'ada' }],
      events: ['init.user.create', 'final.user.create'],
      responders: [
        { id: 'lacks', outcome: 'missing' },
        { id: 'native', outcome: 'context' },
        { id: 'passes', outcome: 'declined' },
        { id: 'real', outcome: 'answered' },
      ],
    },
    { operation: 'save', depth: 1, proxied: true, events: ['post.user.save'] },
  ])
  expect(stack.split('\n')[1]).toContain(`${calls[0].site.file}:${calls[0].site.line}:`)
})

it('records failures as messages, whatever is thrown', async () => {
  const broker = brokerOf([
    { name: 'a', service: { fail: (thrown) => Promise.reject(thrown) } },
    { name: 'broken', factory: () => Promise.reject(new Error('No config.')) },
  ])
  const { profile, calls, failed } = await record(async () => {
    for (const thrown of [new RangeError('Too far.'), undefined, Object.create(null)]) {
      expect(await failureOf(broker.service('a').fail(thrown))).toBe(thrown)
    }
    for (const name of ['broken', 'absent']) await failureOf(broker.service(name).run())
  })
  expect(calls.map(({ errorType, error }) => `${errorType}: ${error}`)).toEqual([
    'RangeError: Too far.',
    'undefined: undefined',
    'Object: It has no message.',
    'Error: No config.',
    expect.stringContaining('ServiceNotFoundError: No service'),
  ])
  expect([failed, entryOf(profile).status]).toEqual([5, 'warn'])
})

it('captures arguments and answers as they were, and runs none of their code', async () => {
  const getter = vi.fn()
  const fill = (cart) => Object.assign(cart, { items: 1 })
  const a = brokerOf([{ name: 'a', factory: async () => ({ fill, take() {} }) }]).service('a')
  const { calls } = await record(async () => {
    const cart = await a.fill({ items: 0 })
    cart.items = 2
    await a.take(Object.defineProperty({}, 'lazy', { get: getter, enumerable: true }), a, 1n)
  })
  expect([calls[0].args, calls[0].results]).toEqual([[{ items: 0 }], [{ items: 1 }]])
  expect(getter).not.toHaveBeenCalled()
})

it('masks secrets by declared name, by field, and by the name of the operation', async () => {
  const service = { login() {}, setPassword() {}, issueToken: () => 'canary-4' }
  const login = { params: ['name', 'password'] }
  const broker = brokerOf([{ name: 'a', factory: async () => service, operations: { login } }])
  broker.events.on('init.a.login', (event) => void event.args.push('x'))
  const a = broker.service('a')
  const { profile, calls } = await record(async () => {
    await a.login('ada', 'pin-1', { apiKey: 'canary-2' })
    await failureOf(a.context('cli').login('ada', 'pin-5'))
    await a.setPassword(7, 'canary-3')
    await a.issueToken()
  })
  expect(calls[0].args).toEqual(['ada', '[masked]', { apiKey: '[masked]' }])
  expect(calls[2].args).toEqual([7, '[masked]'])
  expect(JSON.stringify(profile)).not.toMatch(/canary-|pin-/)
})

it('masks a secret argument wherever the call passes it on', async () => {
  const service = {
    login: (_name, password) => a.check(`is ${password} right`),
    check: (text) => Promise.reject(new Error(text)),
  }
  const a = brokerOf([
    { name: 'a', service, operations: { login: { params: ['name', 'password'] } } },
  ]).service('a')
  const { calls } = await record(() => failureOf(a.login('ada', 'canary-long')).then(() => null))
  expect(calls[1]).toMatchObject({ args: ['is [masked] right'], error: 'is [masked] right' })
})

it('flags a call repeated with the same arguments, and no other', async () => {
  const a = brokerOf([{ name: 'a', service: () => {} }]).service('a')
  const long = 'x'.repeat(50_000)
  const { profile, calls, repeats, repeated } = await record(async () => {
    for (const filter of [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      { a: 1, b: 2 },
    ])
      await a.find(filter)
    await a.withIdentity('ada').find({ a: 1, b: 2 })
    await a.count({ a: 1, b: 2 })
    for (const end of 'ab') await Promise.all([a.find({ password: end }), a.find(long + end)])
  })
  expect(calls.map((call) => call.repeats ?? 1)).toEqual([3, 3, 3, 1, 1, 1, 1, 1, 1])
  expect([repeated, entryOf(profile).status]).toEqual([2, 'warn'])
  expect(repeats).toMatchObject([{ service: 'a', operation: 'find', count: 3 }])
})

it('gives equal fingerprints to equal values alone', () => {
  const value = fc.anything({
    maxDepth: 2,
    maxKeys: 2,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    key: fc.constantFrom('a', 'b'),
    values: [fc.constantFrom('', '1', 'a', '"1:a', 1, null, undefined, true)],
  })
  const exact = fc.property(value, value, (one, other) => {
    expect(fingerprint(structuredClone(one))).toBe(fingerprint(one))
    if (fingerprint(one) === fingerprint(other)) expect(one).toEqual(other)
  })
  fc.assert(exact, { seed: 5, numRuns: 1000 })
  const cycle = []
  cycle.push(cycle)
  expect(fingerprint(cycle)).toBeUndefined()
})

it('keeps totals exact, and the rows whole, past the cap', async () => {
  const rows = Array.from({ length: 100 }, (_, id) => ({ id, text: 'x'.repeat(300) }))
  const service = { outer: (n) => a.inner(n % 10, rows.slice(0, 20)), inner: () => rows }
  const a = brokerOf([{ name: 'a', service }]).service('a')
  const data = await record(async () => {
    for (let n = 0; n < 1000; n++) await a.outer(n)
  })
  expect(data).toMatchObject({ count: 2000, omitted: 1500, repeated: 990 })
  expect(data.operations.map(({ operation, count }) => [operation, count])).toEqual([
    ['outer', 1000],
    ['inner', 1000],
  ])
  expect(data.calls).toHaveLength(500)
  expect(data.calls.at(-1)).toMatchObject({ id: 499, operation: 'inner', error: null })
})

it('gives each query to the call that made it', async () => {
  const service = {
    outer: () => Promise.all([a.inner(1), db.execute("select 'outer'"), a.inner(2)]),
    inner: (n) => sleep(3 - n).then(() => db.execute(`select ${n}`)),
  }
  const a = brokerOf([{ name: 'a', service }]).service('a')
  const site = await profiled(() => db.execute("select 'handler'").then(() => a.outer()))
  const db = createClient({ url: ':memory:' })
  onTestFinished(() => db.close())
  const { collectors } = await site.profile('/')
  const sqlOf = ({ queries }) => queries.map((id) => collectors.db.queries[id].sql)
  expect(collectors.services.calls.map(sqlOf)).toEqual([
    ["select 'outer'"],
    ['select 1'],
    ['select 2'],
  ])
  const totals = collectors.services.operations.map((it) => [it.operation, it.queryCount])
  expect(Object.fromEntries(totals)).toEqual({ outer: 1, inner: 2 })
})

it('completes a call that outlives the response', async () => {
  const { open, opened } = gate()
  const a = brokerOf([{ name: 'a', service: () => opened }]).service('a')
  const site = await profiled(() => void a.run())
  const { id, collectors } = await site.profile('/')
  expect(collectors.services.calls).toMatchObject([{ pending: true }])
  open('late')
  const late = async () => (await site.byId(id)).collectors.services.calls[0]
  await expect.poll(late).toMatchObject({ results: ['late'] })
  expect(await late()).not.toHaveProperty('pending')
})

it('hands service.init and service.final to custom collectors, without its own', async () => {
  const keep = ({ name, callId, operation, args, responses, error }, seen) =>
    seen.push({
      name,
      callId,
      operation,
      args,
      responses: responses ?? null,
      error: error?.message ?? null,
    })
  const spy = defineCollector({
    name: 'spy',
    start: () => [],
    on: { 'service.init': keep, 'service.final': keep },
    collect: (_c, seen) => seen,
  })
  const a = brokerOf([
    { name: 'a', service: { ok: (n) => n + 1, bad: () => Promise.reject(new Error('No.')) } },
  ]).service('a')
  const { profile } = await record(() => a.ok(1).then(() => failureOf(a.bad())), {
    services: false,
    spy,
  })
  const { callId } = profile.collectors.spy[0]
  expect(profile.collectors.spy).toMatchObject([
    { name: 'service.init', callId, operation: 'ok', args: [1] },
    { name: 'service.final', callId, responses: [2], error: null },
    { name: 'service.init', callId: callId + 1 },
    { name: 'service.final', callId: callId + 1, responses: [], error: 'No.' },
  ])
})

it('shows a call over HTTP, and the error that its client was not told', async () => {
  const crash = () => Promise.reject(new Error('Disk full.'))
  const broker = brokerOf([
    { name: 'a', service: { crash }, operations: { crash: { contexts: ['http-get'] } } },
  ])
  const site = await profiled(() => {})
  site.app.route('/', serviceRoutes(broker))
  const { status, collectors } = await site.profile('/rpc/a/crash/7')
  expect(status).toBe(500)
  expect(collectors.services.calls).toMatchObject([
    { context: 'http-get', args: ['7'], error: 'Disk full.' },
  ])
  expect(JSON.stringify(collectors.errors)).toContain('Disk full.')
})

describe('jobs and commands', () => {
  it("gives a job a profile that links to its request, and none of the request's totals", async () => {
    const { open, opened } = gate()
    const service = {
      signUp: () => broker.queue('a', 'mail', ['ada']).then(() => opened),
      mail: (to) => broker.service('a').render(to).then(open),
      render: () => db.execute('select 1'),
    }
    const broker = brokerOf([{ name: 'a', service }])
    const site = await profiled(() => broker.service('a').signUp())
    const db = createClient({ url: ':memory:' })
    onTestFinished(() => db.close())
    const { id } = await site.profile('/')
    const job = await site.ofKind('job')
    expect(job).toMatchObject({
      parentId: id,
      url: 'a.mail',
      status: 200,
      collectors: { db: { count: 1 } },
    })
    expect(outline(job.collectors.services.calls)).toEqual(['mail(ada)', '  render(ada)'])
    expect((await site.byId(id)).collectors).toMatchObject({
      services: { count: 1 },
      db: { count: 0 },
    })
  })

  it('marks a failed job', async () => {
    const broker = brokerOf([{ name: 'a', service: () => Promise.reject(new Error('Bounced.')) }])
    const site = await profiled(() => broker.queue('a', 'mail', []))
    const request = await site.profile('/')
    expect(await site.ofKind('job')).toMatchObject({
      status: 500,
      collectors: { services: { calls: [{ error: 'Bounced.' }] } },
    })
    expect(request.collectors.services.count).toBe(0)
  })

  it('gives a console command a profile, without its secrets', async () => {
    const login = { contexts: ['cli'], params: ['name', 'password'] }
    const broker = brokerOf([{ name: 'a', service: () => true, operations: { login } }])
    const site = await profiled(() => {})
    await runConsole(broker, ['exec', 'a', 'login', '["ada","canary-long"]'], {
      stdout: { write() {} },
    })
    const profile = await site.ofKind('cli')
    expect(profile).toMatchObject({
      url: 'exec a login',
      status: 200,
      collectors: { services: { calls: [{ context: 'cli' }] } },
    })
    expect(JSON.stringify(profile)).not.toContain('canary')
  })
})

describeWith('redis', 'jobs on Redis', () => {
  it('link to the request that queued them', async () => {
    const redis = await startRedis()
    onTestFinished(() => redis.stop())
    const broker = brokerOf([{ name: 'a', service: () => {} }], { queue: bullQueue(redis.url) })
    const site = await profiled(() => broker.queue('a', 'mail', ['ada']))
    await broker.work()
    const { id } = await site.profile('/')
    const job = await site.ofKind('job')
    expect([job.parentId, outline(job.collectors.services.calls)]).toEqual([id, ['mail(ada)']])
  })
})

it.each([
  ['a field', (user, secret) => user.create({ account: { password: secret } })],
  ['the name of the operation', (user, secret) => user.setPassword(secret)],
  ['a field of an answer', async (user) => user.save((await user.find()).token)],
  ['the operation that answered', async (user) => user.save(await user.issueToken())],
])('masks everywhere what is secret by %s', async (_, work) => {
  const secret = 'canary-0123456789abcdef'
  const service = {
    create: ({ account }) => user.save(account.password),
    setPassword: (text) => user.save(text),
    find: () => ({ token: secret, key: 'front-page' }),
    issueToken: () => secret,
    save: (text) => recordQuery({ sql: 'SELECT ?, ?', params: [text, 'front-page'] }),
  }
  const user = brokerOf([{ name: 'user', service }]).service('user')
  const { profile } = await record(() => work(user, secret))
  expect(profile.collectors.db.queries[0].params).toEqual(['[masked]', 'front-page'])
  expect(JSON.stringify(profile)).not.toContain(secret)
})
