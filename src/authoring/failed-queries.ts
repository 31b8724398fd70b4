import { messageOf } from '../profiler/log.ts'
import type { Scope } from './scope.ts'

// Drizzle's error says only "Failed query", and keeps the reason in its `cause`. An error that is
// read back from a reply has lost that, but its message still names the statement.

const MAX_FAILURES = 20
const failures = new WeakMap<Scope, { sql: string; thrown: unknown }[]>()

export function noteFailedQuery(scope: Scope, sql: string, thrown: unknown): void {
  const known = failures.get(scope) ?? []
  if (known.length <= MAX_FAILURES) failures.set(scope, [...known, { sql, thrown }])
}

/** What the driver threw for the statement that the message names, unless that is in doubt. */
export function causeOfFailedQuery(scope: Scope, message: string): unknown {
  const known = failures.get(scope) ?? []
  if (known.length > MAX_FAILURES) return undefined
  const named = known.filter(({ sql }) => message.startsWith(`Failed query: ${sql}\nparams:`))
  const reasons = new Set(named.map(({ thrown }) => messageOf(thrown)))
  return reasons.size === 1 ? named[0]?.thrown : undefined
}
