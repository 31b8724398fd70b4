import fc from 'fast-check'
import { expect, it } from 'vitest'
import { readHead, readProfile } from '../../src/stores/record.ts'
import { RecordEncoder } from '../../src/stores/record-encoder.ts'
import { sample } from './samples.ts'

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom(',"profile":{', 'profile', '__proto__', '\n', 'é'.repeat(300)),
)
const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.dictionary(text, text, { maxKeys: 3 }))

it('writes one line that reads back the same, whichever parts profiles share', () => {
  const fields = fc.array(fc.tuple(fc.constantFrom('a', 'b', '"', '__proto__'), fc.nat(2)))
  const property = fc.property(
    fc.tuple(value, value, value),
    fc.array(fc.tuple(text, fields, value), { maxLength: 6 }),
    (shared, requests) => {
      const encoder = new RecordEncoder()
      for (const [url, picks, own] of requests) {
        const config = Object.fromEntries(picks.map(([name, pick]) => [name, shared[pick]]))
        const collectors = { config, own }
        const profile = sample('a', { url, facts: { [url]: 1 }, collectors })
        const { head, chunks, bytes } = encoder.encode(profile)
        const line = Buffer.concat(chunks)
        expect([line.length, line.indexOf('\n')]).toEqual([bytes, bytes - 1])
        expect(JSON.stringify(readHead(line))).toBe(JSON.stringify(head))
        expect(JSON.stringify(readProfile(line.toString()))).toBe(JSON.stringify(profile))
      }
    },
  )
  fc.assert(property, { seed: 8, numRuns: 150 })
})

it('reuses the bytes of an object that profiles share', () => {
  const encoder = new RecordEncoder()
  const environment = { PATH: 'x'.repeat(1000) }
  const [, second, third] = ['a', 'b', 'c'].map((id) =>
    encoder.encode(sample(id, { collectors: { config: { id, environment } } })),
  )
  expect(second.chunks[1].toString()).toBe(JSON.stringify(environment))
  expect(third.chunks[1]).toBe(second.chunks[1])
})

it('calls a record damaged wherever it is cut, and knows a newer one by its start alone', () => {
  const line = Buffer.concat(new RecordEncoder().encode(sample('a')).chunks).toString()
  for (let end = 0; end < line.length - 1; end++) {
    expect(readProfile(line.slice(0, end))).toBe('damaged')
  }
  expect(readHead('{"version":1,"sequence":1,"summary":{"id":3}}')).toBe('damaged')
  expect(readHead('{"version":10,anything')).toBe('newer')
})
