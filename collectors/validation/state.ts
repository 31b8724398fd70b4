import type { Context } from 'hono'
import type { RouterRoute } from 'hono/types'
import { collectorState, type Scope } from '../../src/authoring/index.ts'
import type { Validator } from '../../src/hono/validators.ts'
import { type Fields, readFields } from './fields.ts'
import { type Problem, problemsIn, viewOf } from './problems.ts'

/** One run of a validator or of the `form` plugin, as far as it has been seen. */
export interface Run {
  source: 'form' | 'validator' | 'operation'
  operation?: string
  target: string | undefined
  vendor?: string | undefined
  schema?: object | undefined
  /** What is known of its middleware, which keeps a target that a run has shown. */
  validator?: Validator
  valid: boolean
  /** The route's parameters, which differ from one step of the chain to the next. */
  params?: object
  submitted?: Fields
  cleaned?: Fields
  problems?: Problem[]
}

export interface ValidationState {
  c: Context | undefined
  scope: Scope
  count: number
  failed: number
  runs: Run[]
  /** The validator that has begun, and has not let the request through. */
  open: Run | undefined
  routes: RouterRoute[] | undefined
}

export const MAX_RUNS = 20

export const currentState = (): ValidationState | undefined => collectorState('validation')

export function begin(state: ValidationState, run: Run): Run {
  if (state.count++ < MAX_RUNS) state.runs.push(run)
  if (!run.valid) state.failed++
  return run
}

export function noteResult(run: Run, input: unknown, result: unknown, scope: Scope): void {
  const { issues, error } = viewOf(result)
  const problems = problemsIn(issues ?? error)
  if (problems.length > 0) run.problems = problems
  run.submitted = readFields(input, problems, scope)
}
