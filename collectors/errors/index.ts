import { warnAboutOptions } from '../../src/authoring/check-options.ts'
import { constant } from '../../src/authoring/constant.ts'
import { guarded } from '../../src/authoring/guarded.ts'
import {
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { boolean } from '../../src/options/rules.ts'
import { FrameReader } from './frames.ts'
import { causesOf, detailOf, type ErrorCause, type ErrorDetail, field, statusOf } from './report.ts'

export interface ErrorsCollectorOptions {
  /** `false` leaves out the source lines around the user's frames. Default `true`. */
  source?: boolean
}

export interface ErrorReport extends ErrorDetail {
  /** Thrown by a handler or middleware, by a view, or where nothing could catch it. */
  origin: 'dispatch' | 'render' | 'uncaught'
  /** The status that it stands for, as an `HTTPException` does. */
  status: number | null
  /** Its status is below 500: the app meant to answer so. */
  expected: boolean
  omittedCauses: number
  causes: ErrorCause[]
}

export interface ErrorsData {
  /** How many errors there were, without the expected ones. */
  count: number
  expectedCount: number
  warningCount: number
  /** Errors and warnings that are counted but not listed. */
  omitted: number
  errors: ErrorReport[]
  warnings: ErrorDetail[]
}

/** Describing reads files, so it waits for `collect`. */
interface Noted<Report> {
  describe: (reader: FrameReader) => Report
  report?: Report
}

export interface ErrorsState {
  scope: Scope
  count: number
  expectedCount: number
  warningCount: number
  errors: Noted<ErrorReport>[]
  warnings: Noted<ErrorDetail>[]
  seen?: WeakSet<object>
  /** The latest error that is counted, which the response may yet show to have been meant. */
  last?: { thrown: unknown; verdict: Pick<ErrorReport, 'status' | 'expected'> } | undefined
}

const MAX_ERRORS = 10
const MAX_WARNINGS = 20

const current = defineCollector<null, ErrorsState>({ name: 'errors', collect: () => null }).state

function noteError(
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

/** An error whose own `status` the app answered with, as MVC does for a service's, was meant. */
function noteResponse(state: ErrorsState, response: Response | undefined): void {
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

/** Unlike `uncaughtException` and `unhandledRejection`, these two change nothing by being heard. */
function watchProcess(): () => void {
  process.on('warning', onWarning).on('uncaughtExceptionMonitor', onUncaught)
  return () => void process.off('warning', onWarning).off('uncaughtExceptionMonitor', onUncaught)
}

function entry(data: Snapshot<ErrorsData>): Entry | null {
  const { count, expectedCount, warningCount, errors, warnings } = data
  const first = errors.find((error) => !error.expected) ?? errors[0] ?? warnings[0]
  if (!first) return null
  const details: Entry['details'] = { First: `${first.name}: ${first.message}`.slice(0, 200) }
  if (count > 0) details.Errors = count
  if (expectedCount > 0) details['Below 500'] = expectedCount
  if (warningCount > 0) details.Warnings = warningCount
  return {
    label: count > 0 ? 'Errors' : 'Warnings',
    value: count || expectedCount + warningCount,
    icon: 'errors',
    status: count > 0 ? 'error' : 'warn',
    details,
  }
}

const noErrors = constant<ErrorsData>({
  count: 0,
  expectedCount: 0,
  warningCount: 0,
  omitted: 0,
  errors: [],
  warnings: [],
})

/**
 * Thrown errors with their causes, frames and source lines, and the process's warnings.
 * @example lantern({ collectors: { errors: errorsCollector({ source: false }) } })
 */
export function errorsCollector(
  options: ErrorsCollectorOptions = {},
): Collector<ErrorsData, ErrorsState, 'http' | 'job' | 'cli'> {
  const { source = true } = warnAboutOptions('errorsCollector', options, { source: boolean })
  return defineCollector({
    name: 'errors',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchProcess,
    start: (_c, scope): ErrorsState => ({
      scope,
      count: 0,
      expectedCount: 0,
      warningCount: 0,
      errors: [],
      warnings: [],
    }),
    on: {
      'dispatch.error'({ error, exception }, state) {
        if (error === 'exception') noteError(state, exception, 'dispatch')
        else if (exception !== undefined) noteError(state, exception, 'dispatch', 404)
      },
      'render.error': ({ exception }, state) => noteError(state, exception, 'render'),
      finish: ({ response }, state) => noteResponse(state, response),
    },
    collect(_c, { count, expectedCount, warningCount, errors, warnings }, scope): ErrorsData {
      if (count + expectedCount + warningCount === 0) return noErrors(scope)
      let reader: FrameReader | undefined
      const reportOf = <Report>(noted: Noted<Report>): Report => {
        reader ??= new FrameReader(scope, source)
        noted.report ??= noted.describe(reader)
        return noted.report
      }
      return {
        count,
        expectedCount,
        warningCount,
        omitted: count + expectedCount + warningCount - errors.length - warnings.length,
        errors: errors.map(reportOf),
        warnings: warnings.map(reportOf),
      }
    },
    entry,
    facts: ({ count }) => ({ errors: count }),
  })
}
