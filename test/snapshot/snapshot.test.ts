import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Masker } from '../../src/masking/masker.ts'
import { Redaction } from '../../src/masking/redaction.ts'
import { DEFAULT_LIMITS, snapshot } from '../../src/snapshot/snapshot.ts'

const masker = new Masker(new Redaction())
const snap = (value, limits = {}) => snapshot(value, masker, { ...DEFAULT_LIMITS, ...limits }).value

describe('tags', () => {
  class Point {
    x = 1
  }
  test.each([
    [undefined, { $type: 'undefined' }],
    [Number.NaN, { $type: 'number', value: 'NaN' }],
    [-0, { $type: 'number', value: '-0' }],
    [10n ** 20n, { $type: 'BigInt', value: '100000000000000000000' }],
    [Symbol('s'), { $type: 'Symbol', value: 's' }],
    [/a+/gi, { $type: 'RegExp', value: '/a+/gi' }],
    [new Date(0), { $type: 'Date', value: '1970-01-01T00:00:00.000Z' }],
    [new Date('never'), { $type: 'Date', value: 'Invalid Date' }],
    [new Map([[1, 'a']]), { $type: 'Map', size: 1, entries: [[1, 'a']] }],
    [new Set(['a']), { $type: 'Set', size: 1, values: ['a'] }],
    [Buffer.from('hi'), { $type: 'Buffer', name: 'Buffer', length: 2, text: 'hi' }],
    [Uint8Array.of(0, 255), { $type: 'Buffer', name: 'Uint8Array', length: 2, hex: '00ff' }],
    [new URL('http://a:b@c/'), { $type: 'URL', value: 'http://a:[masked]@c/' }],
    [new Point(), { $type: 'instance', name: 'Point', props: { x: 1 } }],
    [new Headers({ a: 'b' }), { $type: 'instance', name: 'Headers', props: { a: 'b' } }],
    [Math.max, { $type: 'function', name: 'max' }],
    [runInNewContext('({ a: [1] })'), { a: [1] }],
  ])('%s', (value, expected) => expect(snap(value)).toEqual(expected))

  test('an error keeps its class, stack and cause', () => {
    class Refused extends Error {}
    expect(snap(new Refused('no', { cause: new TypeError('why') }))).toMatchObject({
      $type: 'Error',
      name: 'Refused',
      message: 'no',
      stack: expect.stringContaining('snapshot.test.ts'),
      props: { cause: { $type: 'Error', name: 'TypeError', message: 'why' } },
    })
  })

  test('a cycle is marked, and a value that only repeats is not', () => {
    const shared = { n: 1 }
    const loop = { a: shared, b: shared }
    loop.self = loop
    expect(snap(loop)).toEqual({ a: { n: 1 }, b: { n: 1 }, self: { $type: 'cycle' } })
  })

  test("a user's own reserved keys are escaped, and __proto__ stays a key", () => {
    const value = JSON.parse('{"$type":"Date","$$type":1,"$omitted":2,"__proto__":{"a":1}}')
    expect(JSON.stringify(snap(value))).toBe(
      '{"$$type":"Date","$$$type":1,"$$omitted":2,"__proto__":{"a":1}}',
    )
  })
})

test("none of the value's code runs", () => {
  const ran = []
  const spy = (name) => () => ran.push(name)
  class SlyMap extends Map {
    get size() {
      return ran.push('size')
    }
    [Symbol.iterator] = spy('iterator')
  }
  const traps = new Proxy({}, { get: (_, trap) => spy(trap) })
  const result = snap({
    get getter() {
      return ran.push('getter')
    },
    toJSON: spy('toJSON'),
    // biome-ignore lint/suspicious/noThenProperty: a thenable is the case under test
    then: spy('then'),
    list: Object.defineProperty([0], 0, { get: spy('index') }),
    map: new SlyMap([[1, 2]]),
    proxy: new Proxy({}, traps),
    child: Object.create(new Proxy({}, traps)),
    error: Object.defineProperty(new Error('x'), 'stack', { get: spy('stack') }),
    date: Object.assign(new Date(0), { toISOString: spy('toISOString') }),
  })
  expect(ran).toEqual([])
  expect(result).toMatchObject({ getter: { $type: 'getter' }, map: { size: 1 } })
})

describe('what a limit cuts is marked and counted', () => {
  test('length, breadth and depth', () => {
    expect(snap('abcdef', { stringLength: 4 })).toBe('abcd… [+2 characters]')
    expect(snap([1, 2, 3, 4], { breadth: 2 })).toEqual([1, 2, { $type: 'omitted', count: 2 }])
    expect(snap({ a: { b: {} } }, { depth: 2 })).toEqual({
      a: { b: { $type: 'omitted', count: 1 } },
    })
    const wide = Object.fromEntries(Array.from({ length: 2500 }, (_, n) => [`n${n}`, n]))
    expect(snap(wide).$omitted).toEqual({ $type: 'omitted', count: 500 })
  })

  test('a graph that doubles at every level stays within the budget', () => {
    let graph = 'leaf'
    for (let level = 0; level < 15; level++) graph = { a: graph, b: graph, c: graph, d: graph }
    expect(JSON.stringify(snap(graph, { bytes: 10_000 })).length).toBeLessThan(60_000)
  })

  test('totals after the rows survive the budget', () => {
    const result = snap({ rows: Array(100).fill('x'.repeat(100)), total: 100 }, { bytes: 1000 })
    expect(result.total).toBe(100)
    expect(result.rows.length - 1 + result.rows.at(-1).count).toBe(100)
  })
})

test('any value becomes JSON that survives a round trip', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withBoxedValues: true,
    withSparseArray: true,
    withNullPrototype: true,
  })
  fc.assert(
    fc.property(anything, (value) => {
      const result = snap(value)
      expect(JSON.parse(JSON.stringify(result))).toEqual(result)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test('JSON with no secret stays as it is', () => {
  const word = fc.stringMatching(/^[d-h ]{0,8}$/)
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      word,
      fc.integer(),
      fc.boolean(),
      fc.constant(null),
      fc.array(tie('json')),
      fc.dictionary(word, tie('json')),
    ),
  }))
  fc.assert(
    fc.property(json, (value) => void expect(snap(value)).toEqual(value)),
    { seed: 2 },
  )
})
