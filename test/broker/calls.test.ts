import { inspect } from 'node:util'
import {
  currentCommand,
  OperationNotFoundError,
  ServiceNotFoundError,
  UnsupportedContextError,
  UnsupportedOperationError,
} from 'hono-lantern/broker'
import { describe, expect, it, vi } from 'vitest'
import { brokerOf, failureOf, tick } from './harness.ts'

const decline = () => {
  throw new UnsupportedOperationError()
}

// A broker that nobody listens to takes a shorter path, which must behave the same.
describe.each([
  ['with no listener', brokerOf],
  [
    'with a listener',
    (registrations) => {
      const broker = brokerOf(registrations)
      broker.events.on('*', () => {})
      return broker
    },
  ],
])('calls %s', (_, make) => {
  it('serves objects, functions, and classes with private fields', async () => {
    class Counter {
      #count = 0
      add(step) {
        this.#count += step
        return this.#count
      }
    }
    const broker = make([
      { name: 'Counter', class: Counter },
      { name: 'math', service: { double: async (n) => n * 2 } },
      { name: 'echo', service: (command) => command },
    ])
    expect(await broker.service('counter').add(2)).toBe(2)
    expect(await broker.service('COUNTER').add(3)).toBe(5)
    expect(await broker.service('math').double(4)).toBe(8)
    expect(await broker.service('Echo').withIdentity('ada').sayIt(1, 2)).toEqual({
      service: 'echo',
      operation: 'sayIt',
      args: [1, 2],
      context: 'native',
      identity: 'ada',
    })
    await expect(broker.service('math').Double(4)).rejects.toThrow(OperationNotFoundError)
  })

  it('stops at the first answer, even undefined', async () => {
    const later = vi.fn()
    const broker = make([
      { name: 'a', service: { run: later } },
      { name: 'a', service: { run() {} }, priority: 2 },
    ])
    expect(await broker.service('a').run()).toBeUndefined()
    expect(later).not.toHaveBeenCalled()
  })

  it('asks by priority, then in order of registration, until told to stop', async () => {
    const answering = (answer, priority?) => ({
      name: 'a',
      service: { run: () => answer },
      priority,
    })
    const broker = make([answering('b'), answering('d', -1), answering('c'), answering('a', 9)])
    const all = await broker.execute('a', 'run', [])
    expect([[...all], all.stopped]).toEqual([['a', 'b', 'c', 'd'], false])
    const some = await broker
      .service('a')
      .until((answer) => answer === 'c')
      .run()
    expect([some.first(), some.last(), some.length, some.stopped]).toEqual(['a', 'c', 3, true])
    expect([some.contains('b'), some.contains('d')]).toEqual([true, false])
    expect([...(await broker.execute('a', 'run', [], { until: async (a) => a === 'b' }))]).toEqual([
      'a',
      'b',
    ])
  })

  it('falls through a responder that lacks the operation or passes it on', async () => {
    const once = vi.fn(decline)
    const broker = make([
      { name: 'a', service: { other() {} } },
      { name: 'a', service: { run: once } },
      { name: 'a', service: { run: async () => decline() } },
      { name: 'a', factory: () => ({ run: (n) => `got ${n} for ${currentCommand().identity}` }) },
    ])
    expect(await broker.service('a').withIdentity('ada').run(1)).toBe('got 1 for ada')
    expect(once).toHaveBeenCalledOnce()
  })

  it('says what exists when nobody answers', async () => {
    const broker = make([
      { name: 'user', service: { find() {}, pass: async () => decline() } },
      { name: 'user', service: { create() {} } },
    ])
    for (const operation of ['nope', 'pass']) {
      const error = await failureOf(broker.service('user')[operation]())
      expect(error).toBeInstanceOf(OperationNotFoundError)
      expect(error.message).toContain('create, find, pass')
    }
    const error = await failureOf(broker.service('usr').find())
    expect(error).toBeInstanceOf(ServiceNotFoundError)
    expect(error.message).toContain('Did you mean "user"?')
  })

  it("aborts with the same error, a nested call's included", async () => {
    const thrown = new RangeError('no')
    const fallback = vi.fn()
    const broker = make([
      { name: 'inner', service: { boom: () => Promise.reject(thrown), pass: decline } },
      { name: 'outer', service: { run: (name) => broker.service('inner')[name]() } },
      { name: 'outer', service: { run: fallback } },
    ])
    const outer = broker.service('outer')
    expect(await failureOf(outer.run('boom'))).toBe(thrown)
    for (const operation of ['absent', 'pass']) {
      expect(await failureOf(outer.run(operation))).toMatchObject({ service: 'inner', operation })
    }
    expect(fallback).not.toHaveBeenCalled()
  })

  it('takes nothing for an operation but public methods', async () => {
    const getter = vi.fn()
    class Base {
      inherited() {
        return 'yes'
      }
    }
    class Service extends Base {
      data = 1
      arrow = () => 'yes'
      get secret() {
        return getter
      }
      _hidden() {}
      toString() {}
      excluded() {}
    }
    const operations = { excluded: { exclude: true } }
    const broker = make([
      { name: 'a', class: Service, operations },
      { name: 'fn', service: () => 'reached', operations },
    ])
    expect([await broker.service('a').inherited(), await broker.service('a').arrow()]).toEqual([
      'yes',
      'yes',
    ])
    const never = ['_hidden', 'excluded', ...Object.getOwnPropertyNames(Object.prototype)]
    for (const name of [...never, 'data', 'secret']) {
      await expect(broker.service('a')[name](), name).rejects.toThrow(OperationNotFoundError)
    }
    for (const name of never) {
      await expect(broker.execute('fn', name, []), name).rejects.toThrow(OperationNotFoundError)
    }
    expect(getter).not.toHaveBeenCalled()
  })

  it('keeps an operation to its contexts', async () => {
    const context = () => currentCommand().context
    const broker = make([
      {
        name: 'a',
        service: { web: context, put: context, native: context },
        operations: { web: { contexts: ['http-*'] }, put: { contexts: ['http-put'] } },
      },
      { name: 'fn', service: context },
    ])
    const worker = broker.service('a').context('http-get')
    expect(await worker.web()).toBe('http-get')
    expect(await broker.service('a').put()).toBe('native')
    const refused = [
      () => worker.put(),
      () => worker.native(),
      () => worker.context('cli').web(),
      () => broker.service('fn').context('cli').any(),
    ]
    for (const call of refused) await expect(call()).rejects.toThrow(UnsupportedContextError)
    expect(() => worker.context('http-gett')).toThrow('Did you mean "http-get"?')
  })

  it('keeps identities apart in concurrent calls, and hands them down', async () => {
    const broker = make([
      {
        name: 'outer',
        operations: { run: { contexts: ['cli'] } },
        factory: () => ({
          async run(turns) {
            for (let turn = 0; turn < turns; turn++) await tick()
            const inner = broker.service('inner')
            const seen = await Promise.all([inner.who(), inner.withIdentity(undefined).who()])
            return [currentCommand().identity, ...seen]
          },
        }),
      },
      {
        name: 'inner',
        service: {
          who: () =>
            new Promise((resolve) =>
              setTimeout(() => resolve(`${currentCommand().identity} ${currentCommand().context}`)),
            ),
        },
      },
    ])
    const ids = Array.from({ length: 40 }, (_, id) => id)
    const worker = broker.service('outer').context('cli')
    for (const _round of ['building', 'built']) {
      const calls = ids.map((id) => worker.withIdentity(id).run((id * 7) % 5))
      expect(currentCommand()).toBeUndefined()
      expect(await Promise.all(calls)).toEqual(
        ids.map((id) => [id, `${id} native`, 'undefined native']),
      )
      expect(currentCommand()).toBeUndefined()
    }
  })

  it('runs a lazy thenable, such as a query builder, within the call', async () => {
    // biome-ignore lint/suspicious/noThenProperty: a thenable is the subject
    const run = () => ({ then: (resolve) => resolve(currentCommand().identity) })
    const broker = make([{ name: 'a', service: { run } }])
    expect(await broker.service('a').withIdentity('ada').run()).toBe('ada')
  })
})

it("reaches a worker's reserved names through execute", async () => {
  const broker = brokerOf([{ name: 'a', service: ({ operation }) => operation }])
  for (const name of ['context', 'withIdentity', 'until', 'then']) {
    expect((await broker.execute('a', name, [])).first()).toBe(name)
  }
  await expect(broker.execute('a', 'run', 'x')).rejects.toThrow('must be an array')
})

it('lets a worker be awaited, printed and serialised', async () => {
  const worker = brokerOf([{ name: 'a', service: {} }]).service('a')
  expect(await worker).toBe(worker)
  expect(`${worker}`).toBe('[worker of a]')
  expect(JSON.stringify({ worker })).toBe('{"worker":{}}')
  expect(() => inspect(worker)).not.toThrow()
  await tick()
})
