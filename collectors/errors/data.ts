import type { ErrorCause, ErrorDetail } from './report.ts'

export interface ErrorReport extends ErrorDetail {
  /** Thrown by a handler or middleware, by a view, or where nothing could catch it. */
  origin: 'dispatch' | 'render' | 'uncaught'
  /** The status that it stands for, as an `HTTPException` does. */
  status: number | null
  /** Its status is below 500: the app meant to answer so. */
  expected: boolean
  /** For an error that a library turned into a reply: the call that failed, and that library. */
  operation?: string
  caughtBy?: string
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
