import { createBroker, currentCommand } from 'hono-lantern/broker'
import { expect, it, vi } from 'vitest'
import { brokerOf, tick } from './harness.ts'

it('builds once, on first use, with the broker, the options and the container', async () => {
  const given = []
  class Service {
    constructor(dependencies) {
      given.push(dependencies)
    }
    run() {}
  }
  const factory = (dependencies) => tick().then(() => new Service(dependencies))
  const container = {}
  const broker = createBroker({
    container,
    services: {
      one: { name: 'a', class: Service, options: { size: 1 } },
      two: { name: 'b', factory },
      off: false,
    },
  })
  broker.describe()
  expect(given).toEqual([])
  await Promise.all(['a', 'a', 'b', 'b'].map((name) => broker.service(name).run()))
  expect(given).toEqual([
    { broker, container, options: { size: 1 } },
    { broker, container, options: {} },
  ])
})

it('leaves a responder unbuilt while an earlier one answers', async () => {
  const factory = vi.fn()
  const broker = brokerOf([
    { name: 'a', service: { run() {} } },
    { name: 'a', factory },
  ])
  await broker.service('a').run()
  expect(factory).not.toHaveBeenCalled()
})

it('tries a failed factory again', async () => {
  const factory = vi
    .fn()
    .mockRejectedValueOnce(new Error('down'))
    .mockReturnValueOnce(undefined)
    .mockReturnValue({ run: () => 1 })
  const worker = brokerOf([{ name: 'a', factory }]).service('a')
  await expect(worker.run()).rejects.toThrow('down')
  await expect(worker.run()).rejects.toThrow('must return an object or a function')
  expect(await worker.run()).toBe(1)
})

it("keeps the first caller's identity out of a shared instance", async () => {
  const factory = async ({ broker }) => {
    const seen = [currentCommand(), await broker.service('who').run()]
    return { run: () => seen }
  }
  const broker = brokerOf([
    { name: 'a', factory },
    { name: 'who', service: ({ identity }) => identity },
  ])
  expect(await broker.service('a').withIdentity('ada').run()).toEqual([undefined, undefined])
})

it('reports factories that wait for each other', async () => {
  const needing =
    (name) =>
    ({ broker }) =>
      broker.service(name).run()
  const broker = brokerOf([
    { id: 'a', name: 'a', factory: needing('b') },
    { id: 'b', name: 'b', factory: needing('a') },
  ])
  await expect(broker.service('a').run()).rejects.toThrow('a → b → a')
})

it('disables and enables by id, also for a worker that is held', async () => {
  const broker = brokerOf([])
  const worker = broker.service('a')
  const first = broker.register({ name: 'a', service: () => 1 })
  broker.register({ id: 'second', name: 'a', service: () => 2 })
  broker.disable(first)
  expect(await worker.run()).toBe(2)
  broker.disable('second')
  await expect(worker.run()).rejects.toThrow('is disabled')
  broker.enable('second')
  broker.enable(first)
  expect([...(await broker.execute('a', 'run', []))]).toEqual([1, 2])
  expect(() => broker.disable('secnd')).toThrow('Did you mean "second"?')
  expect(() => broker.register({ id: 'second', name: 'b', service: {} })).toThrow(
    'registered already',
  )
})

it('describes services, responders, operations and contexts', () => {
  class Users {
    find(_id, _fields = []) {}
  }
  const find = { contexts: ['cli', 'http-p*'], aliases: ['get'], params: ['id', 'fields'] }
  const broker = brokerOf([
    { name: 'User', class: Users, operations: { find } },
    { id: 'extra', name: 'user', factory: () => ({}), priority: 5 },
  ])
  broker.disable('extra')
  broker.describe()[0].responders.pop()
  expect(broker.describe()).toEqual([
    {
      name: 'user',
      responders: [
        { id: 'extra', kind: 'factory', priority: 5, enabled: false, built: false, operations: [] },
        {
          id: 'user#1',
          kind: 'class',
          priority: 1,
          enabled: true,
          built: false,
          operations: [
            {
              name: 'find',
              contexts: ['native', 'cli', 'http-post', 'http-put', 'http-patch'],
              aliases: ['get'],
              params: ['id', 'fields?'],
            },
          ],
        },
      ],
    },
  ])
})

const service = { find() {}, list() {} }
const settings = (find) => ({ name: 'a', service, operations: { find } })

it.each([
  [undefined, 'must be an object'],
  [{ service }, '"name" must be a string'],
  [{ name: 'a.b', service }, 'no space, dot'],
  [{ name: 'a' }, 'exactly one of'],
  [{ name: 'a', service, factory: () => service }, 'exactly one of'],
  [{ name: 'a', service: class {} }, 'Give it as "class"'],
  [{ name: 'a', class: () => service }, 'Give it as "factory"'],
  [{ name: 'a', service: Promise.resolve(service) }, 'is a promise'],
  [{ name: 'a', service, prority: 2 }, 'Did you mean "priority"?'],
  [{ name: 'a', service, priority: '2' }, 'must be a number'],
  [{ name: 'a', service, operations: { fnd: {} } }, 'Did you mean "find"?'],
  [
    { name: 'a', service, operations: { constructor: { contexts: ['*'] } } },
    'cannot be an operation',
  ],
  [settings({ context: ['cli'] }), 'Did you mean "contexts"?'],
  [settings({ contexts: 'cli' }), 'must be a list'],
  [settings({ contexts: ['htp-*'] }), 'no context "htp-*"'],
  [settings({ aliases: ['list'] }), 'is taken'],
  [settings({ aliases: ['__proto__'] }), 'cannot be an operation'],
  [settings({ triggers: ['after'] }), '"triggers[0]" must be'],
  [settings({ log: { level: 'loud' } }), '"log.level" must be'],
])('refuses the registration %j', (registration, message) => {
  const broker = createBroker()
  expect(() => broker.register(registration)).toThrow(message)
  expect(broker.describe()).toEqual([])
})

it('refuses unknown and ill-formed options', () => {
  expect(() => createBroker({ service: {} })).toThrow('Did you mean "services"?')
  expect(() => createBroker({ services: [] })).toThrow('by id')
  expect(() => createBroker({ logger: console.log })).toThrow('with the methods')
})

it('refuses factories that wait for each other, from whichever ends they are begun', async () => {
  const needing = (name, other) => ({
    id: name,
    name,
    async factory({ broker }) {
      await tick()
      if (other) await broker.service(other).run()
      return { run: () => name }
    },
  })
  const runAll = (registrations) => {
    const broker = brokerOf(registrations)
    return Promise.allSettled(registrations.map(({ name }) => broker.service(name).run()))
  }
  const circle = await runAll([needing('a', 'b'), needing('b', 'c'), needing('c', 'a')])
  expect(circle.map(({ reason }) => reason.message)).toEqual(
    Array(3).fill(expect.stringContaining('a → b → c → a')),
  )
  const shared = await runAll([needing('a', 'c'), needing('b', 'c'), needing('c')])
  expect(shared.map(({ value }) => value)).toEqual(['a', 'b', 'c'])
})
