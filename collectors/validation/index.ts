import type { Context } from 'hono'
import {
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
} from '../../src/authoring/index.ts'
import { constant, type NoOptions, warnAboutOptions } from '../../src/authoring/internal.ts'
import { readFields } from './fields.ts'
import { validationFindings } from './findings.ts'
import { refusedCalls } from './operations.ts'
import { problemsIn } from './problems.ts'
import { MAX_RUNS, type Run, type ValidationState } from './state.ts'
import { submittedTo } from './submitted.ts'
import { type FieldRow, tabulate } from './table.ts'
import { Watcher } from './watch.ts'

export interface ValidationRow {
  /** The MVC layer's `form` plugin, a Hono validator, or tRPC, oRPC or GraphQL. */
  source: Run['source']
  /** The call whose input was refused. */
  operation?: string
  /** `json`, `form`, `query` and so on; `null` if it could not be told. */
  target: string | null
  /** The schema library; `null` for a hand-written validator. */
  vendor: string | null
  valid: boolean
  /** The input could not be seen, so a field with no `submitted` may have been sent. */
  inputUnknown?: true
  errorCount: number
  /** Those that belong to no one field. */
  errors: string[]
  omittedFields: number
  fields: FieldRow[]
}

export interface ValidationData {
  count: number
  failed: number
  /** Validations past the limit, which the counts include. */
  omitted: number
  validations: ValidationRow[]
}

const watcher = new Watcher()

async function rowOf(run: Run, c: Context | undefined, scope: Scope): Promise<ValidationRow> {
  const { source, operation, target, vendor = null, valid, cleaned = new Map() } = run
  const problems = run.problems ?? (valid ? [] : problemsIn(c?.error))
  if (!run.submitted && c && target) {
    run.submitted = readFields(await submittedTo(target, c, run.params ?? {}), problems, scope)
  }
  const { submitted = new Map() } = run
  const table = tabulate({ submitted, cleaned, problems, target }, scope)
  return {
    source,
    ...(operation && { operation }),
    target: target ?? null,
    vendor,
    valid,
    ...(!run.submitted && { inputUnknown: true }),
    errorCount: problems.length,
    ...table,
  }
}

const noRuns = constant<ValidationData>({ count: 0, failed: 0, omitted: 0, validations: [] })

/**
 * Each field's submitted and cleaned value and its errors, from Hono's validators and the MVC
 * layer's `form` plugin.
 * @example lantern({ collectors: { validation: false } })
 */
export function validationCollector(
  options: NoOptions = {},
): Collector<ValidationData, ValidationState, 'http' | 'job' | 'cli'> {
  warnAboutOptions('validationCollector', options)
  return defineCollector({
    name: 'validation',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watcher.install,
    start(c, scope): ValidationState {
      if (c) watcher.watchRequests(c)
      return { c, scope, count: 0, failed: 0, runs: [], open: undefined, routes: undefined }
    },
    intercept({ c, index, isLast }, state) {
      if (!isLast) watcher.beforeStep(c, index, state)
      return undefined
    },
    collect(c, state, scope): ValidationData | Promise<ValidationData> {
      const refused = refusedCalls(scope)
      const count = state.count + refused.length
      const failed = state.failed + refused.length
      const runs = [...state.runs, ...refused].slice(0, MAX_RUNS)
      if (count === 0) return noRuns(scope)
      const totals = { count, failed, omitted: count - runs.length }
      const rows = Promise.all(runs.map((run) => rowOf(run, c, scope)))
      return rows.then((validations) => ({ ...totals, validations }))
    },
    findings: validationFindings,
    entry({ count, failed, validations }): Entry | null {
      if (count === 0) return null
      const base = { label: 'Validation', icon: 'validation' }
      if (failed === 0) return { ...base, value: 'valid', details: { Passed: count } }
      const errors = validations.reduce((sum, row) => sum + (row.errorCount || +!row.valid), 0)
      const fields = validations.flatMap((row) => row.fields.filter((it) => it.errors.length > 0))
      const names = fields.slice(0, 8).map(({ name }) => name)
      return {
        ...base,
        value: errors,
        unit: errors === 1 ? 'error' : 'errors',
        status: 'warn',
        details: { Failed: `${failed} of ${count}`, ...(names[0] && { Fields: names.join(', ') }) },
      }
    },
  })
}
