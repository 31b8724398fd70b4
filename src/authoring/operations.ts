import type { OperationCall } from '../http/operations/call.ts'
import type { Recording } from '../profiler/recording.ts'
import type { Scope } from './scope.ts'

/** The tRPC, oRPC or GraphQL calls of a request, with the errors that the library caught. */
export const operationCallsOf = (scope: Scope): OperationCall[] =>
  (scope as Recording).target.calls?.() ?? []
