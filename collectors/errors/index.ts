import {
  type Collector,
  defineCollector,
  type Entry,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { constant, warnAboutOptions } from '../../src/authoring/internal.ts'
import { boolean } from '../../src/options/rules.ts'
import type { ErrorsData } from './data.ts'
import { errorFindings } from './findings.ts'
import { FrameReader } from './frames.ts'
import { watchResolverErrors } from './graphql.ts'
import { caughtErrors } from './operations.ts'
import {
  type ErrorsState,
  type LazyReport,
  MAX_ERRORS,
  noteError,
  noteResponse,
  watchProcess,
} from './record.ts'

export type { ErrorReport, ErrorsData } from './data.ts'

export interface ErrorsCollectorOptions {
  /** `false` leaves out the source lines around the user's frames. Default `true`. */
  source?: boolean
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
    setup() {
      const stops = [watchProcess(), watchResolverErrors()]
      return () => {
        for (const stop of stops) stop()
      }
    },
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
    collect(_c, state, scope): ErrorsData {
      const { warningCount, warnings } = state
      const caught = caughtErrors(state)
      const unexpected = caught.filter(({ expected }) => !expected)
      const expected = caught.filter(({ expected }) => expected)
      const count = state.count + unexpected.length
      const expectedCount = state.expectedCount + expected.length
      const errors = [...state.errors, ...unexpected, ...expected].slice(0, MAX_ERRORS)
      if (count + expectedCount + warningCount === 0) return noErrors(scope)
      let reader: FrameReader | undefined
      const reportOf = <Report>(lazy: LazyReport<Report>): Report => {
        reader ??= new FrameReader(scope, source)
        lazy.report ??= lazy.describe(reader)
        return lazy.report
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
    findings: errorFindings,
    entry,
    facts: ({ count }) => ({ errors: count }),
  })
}
