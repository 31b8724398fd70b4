import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describe, outcomeOf } from '../../../collectors/cache/redis-commands.ts'

test.each([
  ['MSET a 1 b 2', 'a b'],
  ['EVALSHA sha 2 a b secret', 'a b'],
  ['EVAL script 0 secret', ''],
  ['BLPOP a b 5', 'a b'],
  ['ZUNION 2 a b WITHSCORES', 'a b'],
  ['XREAD COUNT 1 streams a b 0 0', 'a b'],
  ['CONFIG SET requirepass secret', ''],
  ['MIGRATE host 6379 a 0 5 AUTH secret', ''],
])('the keys of %s are "%s"', (text, keys) => {
  const [command, ...args] = text.split(' ')
  expect(describe(command, args).keys.join(' ')).toBe(keys)
})

test('each value of an MGET is a hit, even an empty one, as text or as bytes', () => {
  const values = fc.array(fc.option(fc.string({ unit: 'grapheme' })), { minLength: 1 })
  const property = fc.property(values, fc.boolean(), (given, asBytes) => {
    const found = given.filter((value) => value !== null)
    const reply = given.map((value) => (asBytes && value !== null ? Buffer.from(value) : value))
    const outcome = outcomeOf('MGET', given.length, reply)
    expect(outcome.found).toEqual({ hits: found.length, misses: given.length - found.length })
    expect(outcome.bytesRead ?? 0).toBe(new TextEncoder().encode(found.join('')).length)
  })
  fc.assert(property, { seed: 1 })
})
