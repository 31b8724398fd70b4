import type { Masker } from '../masking/masker.ts'
import type { Recording } from '../profiler/recording.ts'
import type { Captured, SnapshotLimits } from '../snapshot/types.ts'
import type { Scope } from './scope.ts'

export type { CallValues } from '../masking/formats/service-call.ts'
export type { Binding, ParamMask } from '../masking/formats/sql-params.ts'

/** The request's masker, which has more rules than the public `Scope` offers. */
export const maskerOf = (scope: Scope): Masker => (scope as Recording).masker

/** As `scope.capture`, for data that is the same for every request. It is masked only this once. */
export function captureConstant<T>(
  scope: Scope,
  value: T,
  limits?: Partial<SnapshotLimits>,
): Captured<T> {
  return maskerOf(scope).captureConstant(value, limits) as unknown as Captured<T>
}
