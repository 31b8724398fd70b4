import type { Masker } from '../masking/masker.ts'
import type { Recording } from '../profiler/recording.ts'
import type { Scope } from './scope.ts'

export type { CallValues } from '../masking/formats/service-call.ts'
export type { ParamMask } from '../masking/formats/sql-params.ts'

/** The request's masker, which has more rules than the public `Scope` offers. */
export const maskerOf = (scope: Scope): Masker => (scope as Recording).masker
