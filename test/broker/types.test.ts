import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { fixture, tsc } from './compilers.ts'

it('compiles right calls, and not a wrong name, argument or context', () => {
  const wrong = readFileSync(fixture('typed.ts'), 'utf8')
    .split('\n')
    .flatMap((line, index) => (line.includes('// wrong') ? [`typed.ts(${index + 1}`] : []))
  const output = tsc('typed.ts')
  expect(wrong).toHaveLength(21)
  expect([...new Set(output.match(/[\w.-]+\(\d+(?=,\d+\): error)/g))], output).toEqual(wrong)
})
