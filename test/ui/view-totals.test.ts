import { expect, test } from 'vitest'
import { foldedAs } from '../../src/report/folding.ts'
import { viewTotals } from '../../src/report/view-totals.ts'

let nextId = 0

/** A call that takes 10 ms and runs two queries. */
function call(start, url, { body = '', inputAt = 0, unknownBody = false, ...fields } = {}) {
  const head = { id: `${nextId++}`, kind: 'http', method: 'GET', url, route: '/albums/:id' }
  const outcome = { status: 200, level: 'ok', durationMs: 10, facts: { queries: 2 } }
  const summary = { ...head, ...outcome, ...fields }
  return {
    summary,
    address: url,
    body: unknownBody ? undefined : body,
    start,
    end: start + 10,
    inputAt,
  }
}

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const sizes = (runs) => runs.map((run) => run.length)

test('adds up the calls, and keeps a failure in sight above a later warning', () => {
  const view = viewTotals([
    call(200, '/albums/3'),
    call(0, '/albums/1', { status: 404, level: 'warn' }),
    call(100, '/albums/2', { level: 'warn' }),
  ])
  expect(view).toMatchObject({ queries: 6, durationMs: 30, worst: { url: '/albums/1' } })
  expect(view.calls.at(-1).url).toBe('/albums/3')
})

test('folds the repeats of a poll, but not its first failure', () => {
  const view = viewTotals(
    times(6, (n) => call(n * 500, `/inbox?t=170000000000${n}`, { status: n === 4 ? 500 : 200 })),
  )
  expect(view.calls.map(({ status }) => status)).toEqual([200, 500])
  expect([view.polls.length, view.queries]).toEqual([4, 4])
})

test.each([
  ['clicks', (n) => call(n * 500 + 5, '/like', { inputAt: n * 500 })],
  ['a tight loop', (n) => call(n * 11, '/like')],
  ['different bodies', (n) => call(n * 500, '/graphql', { body: `${n}` })],
  ['unknown bodies', (n) => call(n * 500, '/graphql', { unknownBody: true })],
])('%s are no poll', (_, make) => {
  expect(viewTotals(times(6, make)).polls).toEqual([])
})

test('the same call is a duplicate only while the first is under way', () => {
  const duplicates = (...calls) => sizes(viewTotals(calls).duplicates)
  expect(duplicates(call(0, '/me'), call(1, '/me'), call(50, '/me'))).toEqual([2])
  expect(duplicates(call(0, '/me'), call(11, '/me'))).toEqual([])
  expect(duplicates(call(0, '/rpc', { body: 'a' }), call(1, '/rpc', { body: 'b' }))).toEqual([])
})

test.each([
  ['at once', (n) => call(n, `/albums/${n}`), [5]],
  ['in turn', (n) => call(n * 20, `/albums/${n}`), [5]],
  ['under a wildcard route', (n) => call(n, `/api/albums/${n}`, { route: '/api/*' }), [5]],
  ['by body', (n) => call(n, '/rpc', { body: `${n}`, operation: 'album.get' }), [5]],
  ['to other operations', (n) => call(n, `/trpc/a${n}`, { operation: `a${n}` }), []],
  ['to other paths of a wildcard', (n) => call(n, `/api/a${n}`, { route: '/api/*' }), []],
  ['for each key typed', (n) => call(n * 90 + 1, `/albums/1?q=${n}`, { inputAt: n * 90 }), []],
  ['over time', (n) => call(n * 2000, `/albums/${n}`), []],
])('five calls %s', (_, make, expected) => {
  expect(sizes(viewTotals(times(5, make)).perRow)).toEqual(expected)
})

test('a list folds healthy assets and preflights only', () => {
  const kindOf = (url, fields?, seenAs?) => foldedAs(call(0, url, fields).summary, seenAs)
  expect(kindOf('/a.png?v=2')).toBe('asset')
  expect(kindOf('/avatar/2', {}, 'asset')).toBe('asset')
  expect(kindOf('/api', { method: 'OPTIONS' })).toBe('preflight')
  expect(kindOf('/search?q=a.png')).toBeUndefined()
  expect(kindOf('/a.png', { status: 404 })).toBeUndefined()
})
