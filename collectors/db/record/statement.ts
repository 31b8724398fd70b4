import type { CallSite } from '../../../src/authoring/index.ts'
import type { ParamMask } from '../../../src/authoring/internal.ts'
import type { DbConnection } from '../data.ts'
import type { Analysis } from '../sql/analysis.ts'
import type { Connection, Explain } from './connection.ts'
import type { Group } from './groups.ts'
import type { KeptParams } from './params.ts'
import type { Shape } from './patterns.ts'
import type { Transaction } from './transactions.ts'

/** A statement as a driver's hook reports it. */
export interface Call {
  connection: Connection
  sql: string
  params: unknown
  site: CallSite | undefined
  /** On the clock of `performance.now()`. Default: now. */
  startedAt?: number
  /** For a driver that puts the values into the text itself: how it does that. */
  format?: ((sql: string, params: unknown) => string) | undefined
  /** In place of the connection's own. */
  explain?: Explain | undefined
  /** What, besides the database, decides which tables it means, such as a `search_path`. */
  schema?: string
  streamed?: boolean
  batched?: boolean
  /** The driver sent one of the values as something other than what its literal says. */
  converted?: boolean
}

export interface Outcome {
  rows?: number | null | undefined
  rowsRead?: number | undefined
  /** Present if it failed, whatever was thrown. */
  failure?: { thrown: unknown } | undefined
  /** Default: the time since it began. */
  durationMs?: number
}

/** A statement, from when it is handed to a driver. */
export interface Statement {
  /** Its position among the request's statements. */
  id: number
  call: Call
  analysis: Analysis
  /** Absent for values that are too large. */
  params: KeptParams | undefined
  /** What was masked in the preview of such values. */
  mask: ParamMask | undefined
  /** It has a row in the profile. */
  listed: boolean
  startedAt: number
  waitMs: number
  /** Absent until it ends. */
  durationMs: number | undefined
  rows: number | null
  rowsRead?: number
  error: string | null
  database: DbConnection
  transaction: Transaction | undefined
  shape: Shape | undefined
  /** The repeats that it belongs to. */
  groups: Group[]
}

export function messageOf(thrown: unknown): string {
  try {
    const { message, code } = Object(thrown) as { message?: unknown; code?: unknown }
    // A refused connection is an `AggregateError` with no message.
    return String(message || code || thrown).slice(0, 2000)
  } catch {
    return 'An unprintable value was thrown.'
  }
}
