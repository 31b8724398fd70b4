import type { Recording } from '../profiler/recording.ts'
import type { Scope, Step } from './scope.ts'

// Parts of `scope.timing()`, which is slow for a request with many spans.

export const overlapOf = (scope: Scope): number => (scope as Recording).overlapping

/** Each step's `ownMs` still has its spans in it. */
export const stepsOf = (scope: Scope): Step[] => (scope as Recording).target.steps?.() ?? []
