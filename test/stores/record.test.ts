import fc from 'fast-check'
import { expect, it } from 'vitest'
import { readHead, readProfile } from '../../src/stores/record.ts'
import { RecordEncoder } from '../../src/stores/record-encoder.ts'
import { expand, splitKeys, withParts } from '../../src/stores/shared-parts.ts'
import { constant, sample } from './samples.ts'

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom(',"profile":{', 'profile', '__proto__', '\n', 'é'.repeat(600), '}\n'),
)
const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.dictionary(text, text, { maxKeys: 3 }))

it.each([true, false])('writes one line that reads back the same; abridged: %s', (abridges) => {
  const fields = fc.array(fc.tuple(fc.constantFrom('a', 'b', '"', '__proto__'), fc.nat(2)))
  let abridged = 0
  const property = fc.property(
    fc.tuple(value, value, value),
    fc.array(fc.tuple(text, fields, value), { maxLength: 6 }),
    (values, requests) => {
      const shared = values.map((each, at) => constant([each, 'x'.repeat(300 * at)]))
      const encoder = new RecordEncoder(abridges)
      for (const [url, picks, own] of requests) {
        const config = Object.fromEntries(picks.map(([name, pick]) => [name, shared[pick]]))
        const collectors = { config, own, [`${url}!`]: shared[0] }
        const profile = sample('a', { url, facts: { [url]: 1 }, collectors })
        const { head, line, parts } = encoder.encode(profile)
        abridged += parts.length
        const first = withParts(line, parts)
        for (const each of [line, first]) expect(each.indexOf('\n')).toBe(each.length - 1)
        expect(JSON.stringify(readHead(splitKeys(`${line}`)[1]))).toBe(JSON.stringify(head))
        for (const whole of [expand(first, []), expand(line, [first])])
          expect(JSON.stringify(readProfile(`${whole}`))).toBe(JSON.stringify(profile))
      }
    },
  )
  fc.assert(property, { seed: 8, numRuns: 150 })
  expect(abridged > 0).toBe(abridges)
})

it.each([true, false])('serialises a constant field once; abridged: %s', (abridges) => {
  let reads = 0
  const routes = constant({
    get table() {
      reads++
      return 'x'.repeat(600)
    },
  })
  const encoder = new RecordEncoder(abridges)
  const profiles = ['a', 'b', 'c'].map((id) => sample(id, { collectors: { config: { routes } } }))
  reads = 0
  for (const profile of profiles) encoder.encode(profile)
  expect(reads).toBe(1)
})

it('calls a record damaged wherever it is cut, and knows a newer one by its start alone', () => {
  const line = new RecordEncoder(true).encode(sample('a')).line.toString()
  for (let end = 0; end < line.length - 1; end++) {
    expect(readProfile(line.slice(0, end))).toBe('damaged')
  }
  expect(readHead('{"version":1,"sequence":1,"summary":{"id":3}}')).toBe('damaged')
  expect(readHead('{"version":10,anything')).toBe('newer')
})
