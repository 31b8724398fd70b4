import type { Recording } from '../profiler/recording.ts'
import type { RevisableSpan } from '../profiler/timeline.ts'
import type { Scope } from './scope.ts'

// What the collector of outgoing calls needs of a recording, beyond its `Scope`.

export type { RevisableSpan }

export const openCallSpan = (scope: Scope, name: string, startMs: number): RevisableSpan =>
  (scope as Recording).timeline.openRevisable(name, 'http', startMs)

/** Whether the request's client went away before it had the whole response. */
export function hasClientLeft(scope: Scope): boolean {
  const { aborted, pending, target } = scope as Recording
  // Deno also aborts the signal of a request that has been answered.
  return aborted || (pending && target.c?.req.raw.signal.aborted === true)
}
