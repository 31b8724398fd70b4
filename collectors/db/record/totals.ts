import type { DbConnection, DbData } from '../data.ts'
import type { Thresholds } from '../options.ts'
import type { Connection } from './connection.ts'
import { Patterns } from './patterns.ts'
import type { Statement } from './statement.ts'
import { Transactions } from './transactions.ts'

const MAX_LISTED = 1000
/** With the findings and shapes, this keeps the collector under its 4 MB. */
const MAX_LISTED_SIZE = 1_500_000
/** Longer strings are cut when they are stored. */
export const MAX_TEXT = 65_536

/** A request's running totals, and its first statements in full. Adding one takes constant time. */
export class QueryTotals {
  count = 0
  durationMs = 0
  waitMs = 0
  failed = 0
  /** Roughly, in characters. */
  listedSize = 0
  readonly listed: Statement[] = []
  readonly types: DbData['types'] = {}
  readonly databases = new Map<object | string, DbConnection>()
  readonly transactions = new Transactions()
  readonly patterns: Patterns
  /** When the request began, on the clock of `performance.now()`. */
  readonly requestStart: number

  constructor(thresholds: Thresholds, requestStart: number) {
    this.patterns = new Patterns(thresholds)
    this.requestStart = requestStart
  }

  /** Reserves room to list one more statement. Once one does not fit, no later one does. */
  reserve(sqlSize: number, paramsSize: number): boolean {
    if (this.count >= MAX_LISTED || this.listedSize > MAX_LISTED_SIZE) return false
    // Each is stored twice: as it is, and in `runnable`.
    this.listedSize += 2 * (Math.min(sqlSize, MAX_TEXT) + paramsSize)
    return true
  }

  databaseOf({ name, identity, driver, dialect, explain }: Connection): DbConnection {
    let database = this.databases.get(identity ?? name)
    if (database) return database
    let alike = 1
    for (const other of this.databases.values()) if (other.name.split(' #')[0] === name) alike++
    const label = alike > 1 ? `${name} #${alike}` : name
    database = { name: label, driver, dialect, explain: !!explain, count: 0, durationMs: 0 }
    this.databases.set(identity ?? name, database)
    return database
  }

  began(statement: Statement): void {
    this.count++
    statement.database.count++
    this.#totalOf(statement).count++
    if (statement.listed) this.listed.push(statement)
    this.patterns.began(statement)
  }

  ended(statement: Statement): void {
    const { durationMs = 0 } = statement
    this.durationMs += durationMs
    this.waitMs += statement.waitMs
    if (statement.error !== null) this.failed++
    statement.database.durationMs += durationMs
    this.#totalOf(statement).durationMs += durationMs
    this.transactions.ended(statement)
    this.patterns.ended(statement)
  }

  #totalOf({ analysis: { type } }: Statement) {
    this.types[type] ??= { count: 0, durationMs: 0 }
    return this.types[type]
  }
}
