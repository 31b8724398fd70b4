import { collectorState, type Scope } from '../../src/authoring/index.ts'
import { guarded } from '../../src/authoring/internal.ts'
import type { ErrorReport } from './data.ts'
import type { FrameReader } from './frames.ts'
import { causesOf, detailOf, type ErrorDetail, field, statusOf } from './report.ts'

/** A report that is made only in `collect`, since making it reads source files. */
export interface LazyReport<Report> {
  describe: (reader: FrameReader) => Report
  report?: Report
}

export interface ErrorsState {
  scope: Scope
  count: number
  expectedCount: number
  warningCount: number
  errors: LazyReport<ErrorReport>[]
  warnings: LazyReport<ErrorDetail>[]
  /** What GraphQL resolvers threw, each with its field's path. */
  resolverErrors?: [string, Error][]
  seen?: WeakSet<object>
  /** The latest unexpected error. The response may still show that it was expected. */
  last?: { thrown: unknown; verdict: Pick<ErrorReport, 'status' | 'expected'> } | undefined
}

export const MAX_ERRORS = 10
const MAX_WARNINGS = 20

const current = (): ErrorsState | undefined => collectorState('errors')

export function noteError(
  state: ErrorsState,
  thrown: unknown,
  origin: ErrorReport['origin'],
  status = statusOf(thrown) ?? null,
): void {
  if (typeof thrown === 'object' && thrown !== null) {
    state.seen ??= new WeakSet()
    if (state.seen.has(thrown)) return
    state.seen.add(thrown)
  }
  const { scope } = state
  const verdict = { status, expected: status !== null && status < 500 }
  state[verdict.expected ? 'expectedCount' : 'count']++
  if (!verdict.expected) state.last = { thrown, verdict }
  if (state.errors.length < MAX_ERRORS) {
    state.errors.push({
      describe: (reader) => ({
        ...detailOf(thrown, reader, scope),
        origin,
        ...verdict,
        ...causesOf(thrown, reader, scope),
      }),
    })
  }
  scope.update()
}

/** An error counts as expected if the app answers with the error's own `status`, below 500. */
export function noteResponse(state: ErrorsState, response: Response | undefined): void {
  const { last } = state
  state.last = undefined
  if (!last) return
  const status = response?.status ?? 500
  if (status >= 500 || field(last.thrown, 'status') !== status) return
  Object.assign(last.verdict, { status, expected: true })
  state.count--
  state.expectedCount++
}

const onWarning = guarded('errors', (warning: Error): void => {
  const state = current()
  if (!state) return
  if (state.warningCount++ < MAX_WARNINGS) {
    state.warnings.push({ describe: (reader) => detailOf(warning, reader, state.scope) })
  }
  state.scope.update()
})

const onUncaught = guarded('errors', (thrown: unknown): void => {
  const state = current()
  if (state) noteError(state, thrown, 'uncaught')
})

/** A listener for `uncaughtException` would keep the process from exiting. These two do not. */
export function watchProcess(): () => void {
  process.on('warning', onWarning).on('uncaughtExceptionMonitor', onUncaught)
  return () => void process.off('warning', onWarning).off('uncaughtExceptionMonitor', onUncaught)
}
