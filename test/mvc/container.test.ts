import { createContainer, createPluginManager } from 'hono-lantern/mvc'
import { expect, test, vi } from 'vitest'

class Thumbnail {
  constructor(options = { width: 75 }) {
    this.width = options.width
  }
}

test('builds lazily and shares, unless told not to', () => {
  const make = vi.fn(() => ({}))
  const container = createContainer({
    services: { zero: 0 },
    factories: { one: make, many: () => ({}), nothing: vi.fn() },
    aliases: { first: 'uno', uno: 'one', several: 'many' },
    shared: { many: false },
  })
  expect(container.has('first')).toBe(true)
  expect(make).not.toHaveBeenCalled()
  expect(container.get('first')).toBe(container.get('one'))
  expect(make.mock.calls).toEqual([[container, 'one', undefined]])
  expect(container.get('several')).not.toBe(container.get('several'))
  expect([container.get('zero'), container.get('nothing')]).toEqual([0, undefined])
})

test('creation options give a fresh instance, and leave the shared one alone', () => {
  const container = createContainer({
    services: { ready: {} },
    invokables: { thumbnail: Thumbnail },
    factories: { echo: (_container, _name, options) => options },
  })
  expect(container.get('thumbnail', { width: 10 }).width).toBe(10)
  expect(container.get('thumbnail').width).toBe(75)
  expect(container.get('thumbnail', { width: 20 }).width).toBe(20)
  expect(container.get('echo', 'hi')).toBe('hi')
  expect(() => container.get('ready', {})).toThrow('takes no options')
})

test('abstract factories, delegators and initializers apply in order', () => {
  const container = createContainer({
    services: { ready: ['ready'] },
    abstractFactories: [
      { canCreate: (_, name) => name.startsWith('table.'), create: (_, name) => [name] },
      { canCreate: (_, name) => name.includes('.'), create: () => ['second'] },
    ],
    delegators: {
      'table.a': ['inner', 'outer'].map((label) => (_c, _n, create) => [...create(), label]),
      ready: [(_c, _n, create) => [...create(), 'wrapped']],
    },
    initializers: [(instance) => instance.push('initialised')],
  })
  expect(container.get('table.a')).toEqual(['table.a', 'inner', 'outer', 'initialised'])
  expect(container.get('x.y')).toEqual(['second', 'initialised'])
  expect(container.get('ready')).toEqual(['ready', 'wrapped'])
  expect(['other', 'constructor', '__proto__'].some((name) => container.has(name))).toBe(false)
})

test('a cycle shows its path, and leaves the container usable', () => {
  let next = 'a'
  const container = createContainer({
    factories: { a: (c) => c.get('b'), b: (c) => c.get('c'), c: (c) => c.get(next), end: () => 1 },
  })
  expect(() => container.get('a')).toThrow('a -> b -> c -> a')
  next = 'end'
  expect(container.get('a')).toBe(1)
  expect(() => createContainer({ aliases: { a: 'b', b: 'a' } })).toThrow('a -> b -> a')
})

test('an unknown name suggests the nearest, and says who needs it', () => {
  const container = createContainer({ factories: { albums: (c) => c.get('dbb'), db: () => 1 } })
  expect(() => container.get('albums')).toThrow(
    'There is no "dbb" in container, which "albums" needs. Did you mean "db"?',
  )
})

test.each([
  [{ factorys: {} }, 'Did you mean "factories"?'],
  [{ factories: { db: 'Db' } }, '"container.factories.db" must be a function.'],
  [{ invokables: { db: () => ({}) } }, 'must be a class'],
  [{ initializers: {} }, 'must be a list'],
  [{ delegators: { db: () => {} } }, 'must be a list of functions'],
])('refuses %o at once', (config, message) => {
  expect(() => createContainer(config)).toThrow(message)
})

test("a plugin manager checks all it hands out, and keeps its parent's services to itself", () => {
  const parent = createContainer({ services: { width: 9 } })
  const filters = createPluginManager({
    parent,
    validate: (plugin) => plugin instanceof Thumbnail,
    services: { ready: {} },
    factories: { small: (c) => new Thumbnail({ width: c.get('width') }), wrong: () => ({}) },
  })
  expect(filters.get('small').width).toBe(9)
  for (const name of ['ready', 'wrong', 'wrong'])
    expect(() => filters.get(name)).toThrow('not valid')
  expect(filters.has('width')).toBe(false)
})

test('takes one "shared" for all services, and false in place of a list', () => {
  const factories = { one: () => ({}) }
  for (const shared of [true, false]) {
    const off = { initializers: false, abstractFactories: false }
    const container = createContainer({ factories, shared, ...off })
    expect(new Set([container.get('one'), container.get('one')]).size).toBe(shared ? 1 : 2)
    expect(container.has('other')).toBe(false)
  }
})

test('an async factory that rejects is tried again, and then kept', async () => {
  const db = vi.fn().mockRejectedValueOnce(new Error('Down.')).mockResolvedValue('up')
  const container = createContainer({ factories: { db } })
  await expect(container.get('db')).rejects.toThrow('Down.')
  expect([await container.get('db'), await container.get('db')]).toEqual(['up', 'up'])
  expect(db).toHaveBeenCalledTimes(2)
})

const needing =
  (...names) =>
  async (container) => {
    await null
    return Promise.all(names.map((name) => container.get(name)))
  }

test.each([true, false])(
  'a cycle after an await shows its path, with shared: %s',
  async (shared) => {
    const factories = { a: needing('b'), b: needing('a') }
    await expect(createContainer({ factories, shared }).get('a')).rejects.toThrow('a -> b -> a')
    const both = createContainer({ factories, shared })
    await expect(Promise.all([both.get('a'), both.get('b')])).rejects.toThrow('Circular')
  },
)

test('two async factories may wait for the same service', async () => {
  const factories = { a: needing('b', 'c'), b: needing('d'), c: needing('d', 'b'), d: needing() }
  expect(await createContainer({ factories }).get('a')).toEqual([[[]], [[], [[]]]])
})
