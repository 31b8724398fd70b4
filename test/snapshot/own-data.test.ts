import fc from 'fast-check'
import { MASK, measure, memoryStore } from 'hono-lantern'
import { memoryCollector } from 'hono-lantern/collectors'
import { expect, test } from 'vitest'
import { Masker } from '../../src/masking/masker.ts'
import { Redaction } from '../../src/masking/redaction.ts'
import { snapshotOwn } from '../../src/snapshot/own-data.ts'
import { snapshot } from '../../src/snapshot/snapshot.ts'
import { lanternApp } from '../support/app.ts'

const KNOWN = 'k7Qp2Zr9Xw4Lm8Vt'
const leaf = fc.oneof(
  fc.string(),
  fc.integer({ min: -1000, max: 1000 }),
  fc.constantFrom(
    null,
    true,
    undefined,
    Number.NaN,
    10n,
    new Date(0),
    `a ${KNOWN} b`,
    'x?token=abc123def456',
  ),
)
const ofTheApp = fc.dictionary(fc.constantFrom('password', 'id', '$type'), leaf)
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 4 },
    leaf,
    fc.array(tie('data'), { maxLength: 3 }),
    fc.record(
      { name: tie('data'), rows: tie('data'), params: ofTheApp },
      { requiredKeys: [], noNullPrototype: true },
    ),
  ),
}))

test('the quick walk of our own data gives what the full one does, and leaves the data as it is', () => {
  const taken = (take) => {
    const masker = new Masker(new Redaction())
    masker.addSecret(KNOWN)
    return masker.finish(take(masker))
  }
  const property = fc.property(data, (value) => {
    const before = structuredClone(value)
    const quick = taken((masker) => snapshotOwn(value, masker, ['params']))
    expect(quick).toEqual(taken((masker) => snapshot(value, masker)))
    expect(value).toEqual(before)
  })
  fc.assert(property, { seed: 20, numRuns: 500 })
})

async function profileWith(options) {
  const store = memoryStore()
  const app = lanternApp({ ...options, store, enabled: true, strict: true })
  app.get('/', (c) => measure(`load ${KNOWN}`, () => c.json({ plan: 'gold' })))
  const { headers } = await app.request('/', { headers: { authorization: `Bearer ${KNOWN}` } })
  return store.get(headers.get('x-lantern-profile'))
}

test("a secret is masked in a built-in collector's own fields", async () => {
  expect((await profileWith({})).collectors.time.spans).toMatchObject([{ name: `load ${MASK}` }])
})

test("a name in the redact option masks a built-in collector's own field", async () => {
  const { request } = (await profileWith({ redact: ['body'] })).collectors
  expect(request.response.body).toBe(MASK)
})

test('a collector that wraps a built-in one gets its data, and has its own additions masked', async () => {
  const builtIn = memoryCollector()
  const collect = (...args) => ({ heap: builtIn.collect(...args).heapAfter, password: 'hunter2' })
  const memory = { ...builtIn, collect, entry: undefined }
  const { collectors } = await profileWith({ collectors: { memory } })
  expect(collectors.memory).toEqual({ heap: expect.any(Number), password: MASK })
})
