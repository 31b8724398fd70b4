import type { CallSite } from '../profiler/profile.ts'
import type { Scope } from './scope.ts'

// An error that is read back from a reply of tRPC or oRPC has lost its stack and its `cause`. Its
// message still quotes the statement, as Drizzle's does, or what the database said.

interface FailedQuery {
  sql: string
  message: string
  thrown: unknown
  site: CallSite | undefined
}

const MAX_FAILURES = 100
const failures = new WeakMap<Scope, FailedQuery[]>()

export function noteFailedQuery(scope: Scope, query: FailedQuery): void {
  const known = failures.get(scope) ?? []
  if (known.length <= MAX_FAILURES) known.push(query)
  failures.set(scope, known)
}

/** The driver's error and the line of the statement that a message quotes, each if not in doubt. */
export function failedQueryIn(
  scope: Scope,
  message: string,
): { cause: unknown; site: CallSite | undefined } {
  const noted = failures.get(scope) ?? []
  const known = noted.length > MAX_FAILURES ? [] : noted
  const byDrizzle = known.filter(({ sql }) => message.startsWith(`Failed query: ${sql}\nparams:`))
  const bySql = known.filter(({ sql }) => message.includes(sql))
  const quoted = bySql.length > 0 ? bySql : known.filter((query) => message.includes(query.message))
  const reasons = new Set(byDrizzle.map((query) => query.message))
  const lines = new Set(quoted.map(({ site }) => `${site?.file}:${site?.line}`))
  return {
    cause: reasons.size === 1 ? byDrizzle[0]?.thrown : undefined,
    site: lines.size === 1 ? quoted[0]?.site : undefined,
  }
}
