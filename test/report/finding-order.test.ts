import { expect, test } from 'vitest'
import { worstFirst } from '../../src/report/finding-order.ts'

test('an error with no line still comes before the status that it caused', () => {
  const findings = [
    { type: 'refused', level: 'warn', site: { file: 'app.ts', line: 1 } },
    { type: 'status', level: 'error' },
    { type: 'error', level: 'error' },
  ]
  expect(findings.sort(worstFirst).map(({ type }) => type)).toEqual(['error', 'status', 'refused'])
})
