import { expect, it } from 'vitest'
import { fileStore, memoryStore, redisStore } from '../../src/stores/index.ts'
import { idsIn, save } from './samples.ts'

const url = 'redis://localhost'

it.each([
  [
    () => memoryStore({ maxProfiles: 0 }),
    'memoryStore(): The option "maxProfiles" must be a whole number above 0, not 0.',
  ],
  [
    () => memoryStore({ maxProfile: 1 }),
    'There is no option "maxProfile". Did you mean "maxProfiles"?',
  ],
  [() => memoryStore(null), 'The options must be an object'],
  [() => fileStore('/tmp'), 'must be an object, as in fileStore({ dir }).'],
  [() => fileStore(new URL('file:///tmp')), 'must be an object'],
  [() => fileStore({ dir: '' }), `The option "dir" must be a folder's path or file: URL, not ''.`],
  [() => fileStore({ dir: new URL('http://localhost') }), 'The option "dir" must be'],
  [() => fileStore({ maxBytes: '10mb' }), `"maxBytes" must be a whole number above 0, not '10mb'.`],
  [() => redisStore(), 'as in redisStore({ url }).'],
  [() => redisStore({}), '"url" must be a URL such as "redis://localhost:6379", not undefined.'],
  [() => redisStore({ url: 'localhost:6379' }), 'The option "url" must be'],
  [() => redisStore({ url, prefix: 3 }), 'The option "prefix" must be'],
  [() => redisStore({ url, maxBytes: Number.NaN }), 'not NaN'],
])('explains a mistake: %#', (create, message) => {
  expect(create).toThrow(message)
})

it.each([
  'redis://:hunter2@localhost:port',
  'redis://user:1234/hunter2@localhost',
  'redis://user:1234#hunter2@localhost',
  'http://:hunter2@localhost',
])('does not repeat the password of %s', (wrong) => {
  expect(() => redisStore({ url: wrong })).toThrow(/^(?!.*hunter2).*"url" must be/)
  expect(() => redisStore(wrong)).toThrow(/^(?!.*hunter2).*must be an object/)
})

it('keeps no more than maxProfiles in memory', async () => {
  const store = memoryStore({ maxProfiles: 2, maxBytes: undefined })
  for (const id of ['a', 'b', 'c']) save(store, id)
  expect(await idsIn(store)).toEqual(['c', 'b'])
})

it('knows an update of an evicted profile, however many came since', async () => {
  const store = memoryStore({ maxProfiles: 2 })
  const old = save(store, 'old')
  for (let n = 0; n < 5000; n++) save(store, `p${n}`)
  store.save(old, 100)
  expect(await idsIn(store)).toEqual(['p4999', 'p4998'])
})
