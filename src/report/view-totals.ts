import type { ProfileSummary } from '../profiler/profile.ts'
import { type Call, findDuplicates, findPerRowCalls, findPolls } from './call-patterns.ts'
import { hasErrors } from './request-filter.ts'

/** What one view of a front end has asked of the API. Polls are in none of the other fields. */
export interface ViewTotals {
  /** Oldest first. */
  calls: ProfileSummary[]
  polls: ProfileSummary[]
  queries: number
  /** The sum of the server's times, so calls that overlapped each count in full. */
  durationMs: number
  /** The call in most trouble, and the latest of equals. */
  worst: ProfileSummary | undefined
  duplicates: ProfileSummary[][]
  perRow: ProfileSummary[][]
}

function troubleOf(summary: ProfileSummary): number {
  if (hasErrors(summary)) return 4
  if (summary.status >= 400) return 3
  return ['ok', 'warn', 'error'].indexOf(summary.level)
}

const summariesOf = (calls: Call[]): ProfileSummary[] => calls.map(({ summary }) => summary)

export function viewTotals(made: readonly Call[]): ViewTotals {
  const all = made.toSorted((a, b) => a.start - b.start)
  const polls = new Set(findPolls(all))
  const counted = all.filter((call) => !polls.has(call))
  const calls = summariesOf(counted)
  const troubled = calls.filter(troubleOf)
  return {
    calls,
    polls: summariesOf([...polls]),
    queries: calls.reduce((sum, { facts }) => sum + Number(facts.queries ?? 0), 0),
    durationMs: calls.reduce((sum, { durationMs }) => sum + durationMs, 0),
    worst: troubled.sort((a, b) => troubleOf(a) - troubleOf(b)).at(-1),
    duplicates: findDuplicates(counted).map(summariesOf),
    perRow: findPerRowCalls(counted).map(summariesOf),
  }
}
