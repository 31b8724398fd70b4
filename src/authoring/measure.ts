import { types } from 'node:util'
import { currentRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'

/**
 * Runs `work` and draws it on the waterfall. Outside a profiled request it only runs it.
 * @example const report = await measure('build report', () => buildReport(orders))
 */
export function measure<Result>(name: string, work: () => Result): Result {
  const close = contain(CORE, () => currentRecording()?.span(name, { category: 'measure' }))
  if (!close) return work()
  const end = (): void => contain(CORE, close)
  let isPromise = false
  try {
    const result = work()
    // Only a real promise is followed: calling `then` on a query builder would run its query.
    if (!types.isPromise(result)) return result
    isPromise = true
    return result.finally(end) as Result
  } finally {
    if (!isPromise) end()
  }
}
