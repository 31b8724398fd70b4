import type { Scope } from '../../src/authoring/index.ts'
import { operationCallsOf } from '../../src/authoring/internal.ts'
import { readFields } from './fields.ts'
import { problemsIn } from './problems.ts'
import type { Run } from './state.ts'

/** A failed run for each tRPC, oRPC or GraphQL call whose input was refused. */
export function refusedCalls(scope: Scope): Run[] {
  return operationCallsOf(scope).flatMap(({ name, library, input, errors }): Run[] => {
    const problems = errors.flatMap(({ issues }) => problemsIn(issues))
    if (problems.length === 0) return []
    const submitted = readFields(input, problems, scope)
    const run = { source: 'operation', target: 'input', operation: name, vendor: library } as const
    return [{ ...run, valid: false, problems, submitted }]
  })
}
