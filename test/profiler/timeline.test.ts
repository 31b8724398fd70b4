import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Timeline } from '../../src/profiler/timeline.ts'

test('busy time counts overlapping spans once, in any order', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(60), fc.nat(15)), { minLength: 1 }), (spans) => {
      const timeline = new Timeline()
      const covered = new Set()
      for (const [start, length] of spans) {
        timeline.open('span', 'db', start)(start + length)
        for (let ms = start; ms < start + length; ms++) covered.add(ms)
      }
      expect(timeline.busyMs()).toEqual({ db: covered.size })
    }),
    { seed: 5, numRuns: 300 },
  )
})

test('a flood of spans is capped, counted and timed, and crowds out no other category', () => {
  const timeline = new Timeline()
  for (let n = 0; n < 50_000; n++) timeline.open('query', 'db', n * 2)(n * 2 + 1)
  timeline.open('mine', 'measure', 0)(5)
  expect(timeline.spans(0)).toHaveLength(501)
  expect(timeline.omitted).toBe(49_500)
  expect(timeline.busyMs()).toEqual({ db: 50_000, measure: 5 })
  timeline.open('around all', 'db', 0)(100_000)
  expect(timeline.busyMs().db).toBe(100_000)
})
