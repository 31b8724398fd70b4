import { createBroker, currentCommand, PermissionDeniedError, proxy } from 'hono-lantern/broker'
import pino from 'pino'
import { expect, it, vi } from 'vitest'
import { brokerOf, eventsOf, failureOf } from './harness.ts'

class Users {
  #made = []
  create(name, _password) {
    if (!name) throw new RangeError('No name.')
    return this.#made.push(name)
  }
  async invite(name) {
    return [await proxy(this).create(name), proxy(this)._count(), currentCommand()?.operation]
  }
  _count() {
    return this.#made.length
  }
}

const users = (create) => brokerOf([{ name: 'User', class: Users, operations: { create } }])

it('fires init, pre, post and final, with what each knows', async () => {
  const broker = users({ triggers: ['pre', 'post', { type: 'post', name: '<service>.Changed' }] })
  const seen = []
  broker.events.on('*', (event) => void seen.push(event))
  await broker.service('user').withIdentity('root').create('ada')
  expect(seen.map(({ name }) => name)).toEqual([
    'init.user.create',
    'pre.user.create',
    'post.user.create',
    'user.changed',
    'final.user.create',
  ])
  expect(seen[2]).toMatchObject({
    service: 'user',
    operation: 'create',
    args: ['ada'],
    context: 'native',
    identity: 'root',
    response: 1,
  })
  expect([...seen[4].responses]).toEqual([1])

  seen.length = 0
  const error = await failureOf(broker.service('user').create(''))
  expect(seen.map(({ name }) => name)).toEqual([
    'init.user.create',
    'pre.user.create',
    'final.user.create',
  ])
  expect(seen[2].error).toBe(error)
})

it('lets init change or replace the arguments, by priority', async () => {
  const broker = brokerOf([
    { name: 'a', service: { echo: (...args) => [args, currentCommand().args] } },
  ])
  broker.events.on('init.*.echo', (event) => void event.args.push('low'))
  broker.events.on(
    'INIT.a.*',
    async (event) => {
      event.args = [...event.args, 'high']
    },
    5,
  )
  const given = ['x']
  const wanted = ['x', 'high', 'low']
  expect((await broker.execute('a', 'echo', given)).first()).toEqual([wanted, wanted])
  expect(given).toEqual(['x'])
})

it('takes false from init as a veto, and from no other event', async () => {
  const run = vi.fn(() => 'ran')
  const broker = brokerOf([
    { name: 'a', service: { run }, operations: { run: { triggers: ['pre'] } } },
  ])
  const names = eventsOf(broker)
  const detach = broker.events.on('init.a.run', async () => false)
  broker.events.on('pre.a.run', () => false)
  await expect(broker.service('a').run()).rejects.toThrow(PermissionDeniedError)
  expect([names, run.mock.calls]).toEqual([['init.a.run', 'final.a.run'], []])
  detach()
  expect(await broker.service('a').run()).toBe('ran')
})

it('heeds a listener that detaches itself', async () => {
  const broker = users({})
  const detach = broker.events.on('init.user.create', () => detach() ?? false)
  await expect(broker.service('user').create('ada')).rejects.toThrow(PermissionDeniedError)
  expect(await broker.service('user').create('ada')).toBe(1)
})

it('gives no way around a guard by an alias, or by a dot in a name', async () => {
  const wipe = vi.fn()
  const broker = brokerOf([
    { name: 'a', service: { tidy() {} } },
    { name: 'a', factory: () => ({ wipe }), operations: { wipe: { aliases: ['tidy', 'clean'] } } },
    { name: 'fn', service: wipe },
  ])
  broker.events.on('init.a.wipe', () => false)
  broker.events.on('init.fn.*', () => false)
  await expect(broker.service('a').clean()).rejects.toThrow(PermissionDeniedError)
  await expect(broker.execute('a', 'tidy', [])).rejects.toThrow(PermissionDeniedError)
  await expect(broker.execute('fn', 'a.b', [])).rejects.toThrow(PermissionDeniedError)
  expect(wipe).not.toHaveBeenCalled()
})

it("keeps the call's own error when a final listener throws too", async () => {
  const broker = users({})
  broker.events.on('final.*.*', () => Promise.reject(new Error('listener')))
  await expect(broker.service('user').create('')).rejects.toThrow('No name.')
  expect(broker.logged).toMatchObject([{ level: 'error', err: { message: 'listener' } }])
  await expect(broker.service('user').create('ada')).rejects.toThrow('listener')
})

it('logs the named arguments and no others', async () => {
  const broker = users({ params: ['name', 'password'], log: { args: ['name'], level: 'warn' } })
  await broker.service('user').create('ada', 'hunter22')
  await failureOf(broker.service('user').create('', 'hunter22'))
  const call = { level: 'warn', service: 'user', operation: 'create', context: 'native' }
  expect(broker.logged).toEqual([
    { ...call, message: 'user.create', args: { name: 'ada' } },
    { ...call, message: 'user.create failed', args: { name: '' }, err: new RangeError('No name.') },
  ])
})

it('logs through pino, to the console by default, and past a broken logger', async () => {
  const services = {
    a: { name: 'a', service: { run: () => 1 }, operations: { run: { log: { args: ['id'] } } } },
  }
  const run = (logger) => createBroker({ services, logger }).service('a').run({ id: 7, other: 8 })
  const lines = []
  await run(pino({}, { write: (line) => lines.push(JSON.parse(line)) }))
  expect(lines).toMatchObject([{ level: 30, msg: 'a.run', args: { id: 7 } }])

  const info = vi.spyOn(console, 'info').mockImplementation(() => {})
  await run(undefined)
  expect(await run({ ...console, info: () => JSON.parse('') })).toBe(1)
  expect(info.mock.calls).toEqual(Array(2).fill(['%s', 'a.run', { id: 7 }]))
  info.mockRestore()
})

it('calls an own method through proxy with its triggers and logging', async () => {
  const broker = users({ triggers: ['post'], log: true })
  broker.register({ name: 'user', service: { create: () => 'another' }, priority: 9 })
  const names = eventsOf(broker)
  const identities = []
  broker.events.on('post.user.create', ({ identity }) => void identities.push(identity))
  expect(await broker.service('user').withIdentity('root').invite('ada')).toEqual([1, 1, 'invite'])
  expect(names).toEqual(['init.user.invite', 'post.user.create', 'final.user.invite'])
  expect([identities, broker.logged.map(({ message }) => message)]).toEqual([
    ['root'],
    ['user.create'],
  ])
})

it('proxies to the registration that is running, when an instance has several', async () => {
  const service = new Users()
  const operations = { create: { triggers: ['post'] } }
  const broker = brokerOf(['a', 'b'].map((name) => ({ name, service, operations })))
  const names = eventsOf(broker, 'post.*.*')
  await broker.service('a').invite('ada')
  await broker.service('b').invite('ada')
  expect(names).toEqual(['post.a.create', 'post.b.create'])
})

it('makes proxy the service itself outside a broker', async () => {
  const service = new Users()
  expect(proxy(service)).toBe(service)
  expect(await service.invite('ada')).toEqual([1, 1, undefined])
})

it('warns of a guard whose pattern can match no call', () => {
  const broker = users({})
  for (const name of ['init.*', 'final', 'init.*.*', '*', 'post.*', 'initial']) {
    broker.events.on(name, () => false)
  }
  expect(broker.logged).toMatchObject([
    { level: 'warn', event: 'init.*', message: expect.stringContaining('"init.*.*"') },
    { level: 'warn', event: 'final' },
  ])
})
