import { expect, test } from 'vitest'
import { contain } from '../../src/profiler/faults.ts'
import { watchWarnings } from '../support/app.ts'

test('a fault that cannot be recorded is still contained, and logged without its message', async () => {
  const lines = watchWarnings()
  const fail = () => {
    throw new Error('hunter2')
  }
  const broken = { fail }
  expect(contain('thrower', fail, broken)).toBeUndefined()
  await contain('rejecter', async () => fail(), broken).catch(() => {})
  expect(lines()).toEqual([
    expect.stringContaining('"thrower" failed'),
    expect.stringContaining('"rejecter" failed'),
  ])
  expect(lines().join()).not.toContain('hunter2')
})
