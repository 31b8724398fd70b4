import type { CallSite } from '../../src/authoring/index.ts'

export type Dialect = 'postgres' | 'mysql' | 'sqlite'
export type StatementType = 'select' | 'insert' | 'update' | 'delete' | 'transaction' | 'other'

export interface DbTotal {
  count: number
  durationMs: number
}

/** One statement. Its position in `queries` is its id. */
export interface DbQuery {
  sql: string
  /** A list, or an object of named parameters. */
  params: unknown
  /** The statement with its values in place. */
  runnable: string
  durationMs: number
  /** Returned or changed. `null` if the driver does not say. */
  rows: number | null
  /** How many the database read to answer it, where it says so, as D1 does. */
  rowsRead?: number
  error: string | null
  type: StatementType
  /** Since the request began. */
  startMs: number
  /** A position in `connections`. */
  connection: number
  site?: CallSite
  /** Up to three more of the user's lines that led to `site`, nearest first. */
  callers?: CallSite[]
  /** Spent waiting for a connection, before `startMs`. */
  waitMs?: number
  /** A position in `transactions`. */
  transaction?: number
  /** `runnable` has a mask in place of a secret. */
  masked?: true
  /** `runnable` is cut, lacks a value, or may not give the same rows. */
  incomplete?: true
  /** It has not finished. */
  pending?: true
  /** A cursor or stream, whose time includes the time that its reader took. */
  streamed?: true
  /** It was sent with others, and its time is an equal share of theirs. */
  batched?: true
}

export interface DbFinding extends DbTotal {
  type: 'n+1' | 'duplicate' | 'slow' | 'failed'
  /** The first of its statements. */
  sql: string
  /** Absent unless all its statements came from one known place. */
  site?: CallSite
  /** The lines that led to `site` for all its statements. An N+1's loop is at `site` or here. */
  callers?: CallSite[]
  /** The first message, for `failed`. */
  error?: string
  /** The ids of those of its statements that are in `queries`. */
  queries: number[]
}

export interface DbConnection extends DbTotal {
  name: string
  driver: string
  dialect: Dialect
  /** Its statements can be explained. */
  explain: boolean
}

export interface DbTransaction extends DbTotal {
  outcome: 'committed' | 'rolled back' | 'open'
}

/** A database library that the app uses, and whose statements are not recorded. */
export interface UnreadLibrary {
  library: string
  /** Why, and what to change. */
  message: string
}

/** What the `db` collector stores. Every total also covers the statements that are `omitted`. */
export interface DbData extends DbTotal {
  waitMs: number
  failed: number
  omitted: number
  omittedShapes: number
  omittedFindings: number
  types: Partial<Record<StatementType, DbTotal>>
  connections: DbConnection[]
  findings: DbFinding[]
  /** Statements that differ only in their values, most frequent first. */
  shapes: (DbTotal & { shape: string })[]
  transactions: DbTransaction[]
  queries: DbQuery[]
  unread?: UnreadLibrary[]
}

/** One step of a query plan. Steps are listed parent first. */
export interface PlanStep {
  depth: number
  label: string
  /** It reads a whole table. */
  fullScan: boolean
  /** The planner's estimates. */
  rows?: number
  cost?: number
  /** Conditions and the like, which may quote the statement's values. */
  notes: string[]
}

/** The reply of the `explain` action. */
export type Explanation = { plan: PlanStep[] } | { refused: string }
