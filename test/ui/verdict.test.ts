import { expect, test } from 'vitest'
import { compareProfiles } from '../../src/report/comparison.ts'
import { overallVerdict } from '../../src/report/verdict.ts'

const run = (count, durationMs, status = 200) => ({
  status,
  durationMs,
  facts: { nPlusOne: count > 20 ? 1 : 0 },
  collectors: { db: { count } },
})

test.each([
  ['a fix', run(26, 48), run(2, 6), 'ok', false],
  ['a fix on cold code', run(26, 48), run(2, 120), 'info', true],
  ['a warmer run of an N+1', run(26, 48), run(26, 20), 'info', false],
  ['the same work, slower', run(2, 6), run(2, 60), 'warn', false],
  ['more queries, though quicker', run(2, 48), run(5, 6), 'warn', false],
  ['a quick failure', run(26, 48), run(0, 1, 500), 'warn', false],
])('judges %s', (_, before, after, tone, isMixed) => {
  const { figures } = compareProfiles(before, after)
  expect(overallVerdict(before, after, figures)).toEqual({ tone, isMixed })
})
