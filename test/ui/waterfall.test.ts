import { expect, test } from 'vitest'
import { bottleneckOf, waterfallOf } from '../../src/report/waterfall.ts'

const span = (name, category, startMs, durationMs) => ({ name, category, startMs, durationMs })
const handler = {
  name: 'list',
  kind: 'handler',
  method: 'GET',
  path: '/',
  startMs: 0,
  durationMs: 100,
  ownMs: 100,
}

test('nests spans by time, but nothing inside a query, and claims own time for steps only', () => {
  const spans = [
    span('select a', 'db', 10, 9),
    span('select b', 'db', 11, 2),
    span('select b', 'db', 14, 3),
    span('wait', 'measure', 20, 70),
    span('dispatch', 'event', 1, 95),
  ]
  const rows = waterfallOf({ steps: [handler], spans })
  expect(
    rows.map(({ name, depth, count, totalMs, ownMs }) => [name, depth, count, totalMs, ownMs]),
  ).toEqual([
    ['list (GET /)', 0, 1, 100, 100],
    ['dispatch', 1, 1, 95, undefined],
    ['select a', 2, 1, 9, undefined],
    ['select b', 2, 2, 5, undefined],
    ['wait', 2, 1, 70, undefined],
  ])
  expect(bottleneckOf(rows, 100)).toEqual(['wait', 70])
})

test('blames the slowest step where no span explains the time', () => {
  const rows = waterfallOf({ steps: [handler], spans: [span('select', 'db', 1, 2)] })
  expect(bottleneckOf(rows, 100)).toEqual(['list (GET /)', 100])
})

test('looks past an event that only wraps the work', () => {
  const spans = [span('dispatch', 'event', 1, 70), span('album.list', 'service', 2, 40)]
  expect(bottleneckOf(waterfallOf({ steps: [handler], spans }), 100)).toEqual(['album.list', 40])
})

test('blames a slow middleware before a shorter span of the handler', () => {
  const steps = [
    { ...handler, name: 'auth', kind: 'middleware', path: '/*', ownMs: 65 },
    { ...handler, startMs: 65, durationMs: 35, ownMs: 35 },
  ]
  const spans = [span('pricing', 'measure', 66, 30)]
  expect(bottleneckOf(waterfallOf({ steps, spans }), 100)).toEqual(['auth', 65])
})
