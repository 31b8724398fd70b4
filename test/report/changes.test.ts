import { randomUUID } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  changesBetween,
  describeChanges,
  isWorse,
  mayBeColdStart,
} from '../../src/report/changes/index.ts'
import { jsonFields } from '../../src/report/changes/json-fields.ts'
import { profileOf, runQueries } from './runs.ts'

const json =
  (value, status = 200) =>
  (c) =>
    c.json(value, status)
const queries = (count) => (c) => {
  runQueries(count)
  return c.text('ok')
}
const throws = (error) => () => {
  throw error
}
const warns = (message) => (c) => {
  console.warn(message)
  return c.json({})
}
const rows = (count, row) => Array.from({ length: count }, (_, id) => ({ id, ...row }))
const withoutLines = (changes) => describeChanges(changes).replace(/\.ts:\d+/g, '.ts:N')

test.each([
  ['2 → 26 queries, new N+1 at runs.ts:N', true, queries(2), queries(26)],
  ['26 → 1 query, fixed N+1', false, queries(26), queries(1)],
  ['26 → 27 queries', true, queries(26), queries(27)],
  [
    '200 → 500, new `TypeError: no` at changes.test.ts:N',
    true,
    queries(26),
    throws(new TypeError('no')),
  ],
  ['500 → 200, fixed `TypeError: no`', false, throws(new TypeError('no')), queries(2)],
  [
    'new `RangeError: b` at changes.test.ts:N, fixed `TypeError: a`',
    true,
    throws(new TypeError('a')),
    throws(new RangeError('b')),
  ],
  ['new logged warning `Low stock` at changes.test.ts:N', true, json({}), warns('Low stock')],
  ['200 → 404', true, json({ a: 1 }), json({}, 404)],
  ['404 → 403', false, json({}, 404), json({}, 403)],
  ['lost the field `email`', true, json({ id: 1, email: 'a' }), json({ id: 2 })],
  ['lost the field `user`', true, json({ user: { id: 1, name: 'a' } }), json({})],
  [
    'lost the field `albums[].by.name`',
    true,
    json({ albums: rows(2, { by: { name: 'a' } }) }),
    json({ albums: rows(1, { by: {} }) }),
  ],
  ['lost the field `title`', true, json(rows(2000, { title: 'a' })), json(rows(2000, {}))],
  ['gained the fields `a`, `b`, `c` and 1 more', false, json({}), json({ a: 1, b: 1, c: 1, d: 1 })],
  ['`id` was a number, is now a string', true, json({ id: 1 }), json({ id: '1' })],
  ['the body was a list, is now an object', true, json([]), json({})],
  ['the body was an object, is now null', true, json({ id: 1 }), json(null)],
  ['the body was null, is now a list', false, json(null), json([])],
  ['the body is now empty', true, json({ id: 1 }), json(undefined)],
  ['200 → 302 to `/login`', true, queries(26), (c) => c.redirect('/login?next=1')],
  ['302 → 200', false, (c) => c.redirect('/login'), queries(2)],
  ['`application/json` → `text/plain`', true, json({}), queries(0)],
  ['now leads to `/login`', false, (c) => c.redirect('/albums/1'), (c) => c.redirect('/login')],
])('%s', async (text, worse, before, after) => {
  const changes = changesBetween(await profileOf(before), await profileOf(after))
  expect([withoutLines(changes), isWorse(changes)]).toEqual([text, worse])
})

const changing = (c) => {
  console.warn(`retrying ${randomUUID()} at ${new Date().toISOString()}`)
  runQueries(6)
  return c.json({
    id: randomUUID(),
    at: new Date(),
    byId: { [randomUUID()]: { n: Math.random() } },
  })
}

test.each([
  ['ids and timestamps', changing, changing],
  ['a list that is now empty', json(rows(2, { a: 1 })), json([])],
  ['an optional field', json([{ a: 1, b: 1 }, { a: 1 }]), json([{ a: 1 }])],
  ['a null', json({ seen: null, user: { id: 1 } }), json({ seen: 'today', user: null })],
  [
    'a field past the recorded part',
    json({ list: [], total: 0 }),
    json({ list: rows(2000, {}), total: 1 }),
  ],
  ['a 304', (c) => c.body(null, 304), json({ a: 1 })],
  ['the id in a redirect', (c) => c.redirect('/albums/1?s=a'), (c) => c.redirect('/albums/22?s=b')],
])('%s: no difference', async (_, before, after) => {
  expect(changesBetween(await profileOf(before), await profileOf(after))).toEqual([])
})

test('a finding whose line has moved, or that an older profile implies, is not new', async () => {
  const { findings, ...older } = await profileOf(queries(26))
  const moved = findings.map((finding) => ({ ...finding, site: { ...finding.site, line: 900 } }))
  expect(changesBetween(older, { ...older, findings: moved })).toEqual([])
})

test('time counts only for a run that is known to be warm', async () => {
  const before = { ...(await profileOf(queries(1))), durationMs: 10 }
  const findings = [{ collector: 'time', type: 'slow', level: 'warn', title: 'Slow' }]
  const slow = { ...before, durationMs: 900, findings }
  expect(changesBetween(before, slow)).toEqual([])
  expect(mayBeColdStart(before, slow)).toBe(true)
  expect(mayBeColdStart(before, { ...slow, status: 500 })).toBe(false)
  expect(describeChanges(changesBetween(before, slow, { isWarm: true }))).toBe('10 ms → 900 ms')
})

test('a JSON text that is cut anywhere has no field that the whole lacks', () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 4 }), fc.nat(), (value, at) => {
    const text = JSON.stringify(value)
    const whole = jsonFields(text)
    expect(jsonFields(JSON.stringify(value, null, 2))).toEqual(whole)
    for (const [path, { keys, types }] of jsonFields(text.slice(0, at % text.length))) {
      for (const key of keys.keys()) expect(whole.get(path).keys.has(key)).toBe(true)
      for (const type of types) expect(whole.get(path).types).toContain(type)
    }
  })
  fc.assert(property, { seed: 17, numRuns: 300 })
})
