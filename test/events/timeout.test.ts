import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { withTimeout } from '../../src/events/timeout.ts'

const never = new Promise(() => {})

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

test('work that settles in time decides the outcome, and leaves no timer', async () => {
  const onTimeout = vi.fn()
  expect(await withTimeout(Promise.resolve('done'), 100, onTimeout)).toBe('done')
  await expect(withTimeout(Promise.reject(new Error('no')), 100, onTimeout)).rejects.toThrow('no')
  expect(vi.getTimerCount()).toBe(0)
  expect(onTimeout).not.toHaveBeenCalled()
})

test('after the time is up, what onTimeout returns or throws is the outcome', async () => {
  const outcomes = Promise.allSettled([
    withTimeout(never, 100, () => 'fallback'),
    withTimeout(never, 100, () => {
      throw new Error('late')
    }),
  ])
  await vi.advanceTimersByTimeAsync(100)
  expect(await outcomes).toMatchObject([{ value: 'fallback' }, { reason: { message: 'late' } }])
})
