import type { ProfileSummary } from '../profiler/profile.ts'
import { isRedirect } from './relations.ts'

export interface ListRow {
  summary: ProfileSummary
  /** It belongs to the nearest row above that is not nested. */
  nested: boolean
}

/**
 * Puts each request under its page: a redirect under where it led, a fetch under the page that
 * made it, a job or a sub-request under the request that began it.
 * The order is otherwise that of `summaries`.
 */
export function groupRequests(
  summaries: readonly ProfileSummary[],
  owners: Record<string, string>,
): ListRow[] {
  const byId = new Map(summaries.map((summary) => [summary.id, summary]))
  const above = new Map(Object.entries(owners))
  for (const child of summaries) {
    const parent = byId.get(child.parentId ?? '')
    if (parent && isRedirect(parent, child)) above.set(parent.id, child.id)
    else if (parent) above.set(child.id, parent.id)
  }

  function headOf(summary: ProfileSummary): ProfileSummary {
    const seen = new Set<ProfileSummary>()
    let head = summary
    while (!seen.has(head)) {
      seen.add(head)
      const next = head.replayOf ? undefined : byId.get(above.get(head.id) ?? '')
      if (!next) return head
      head = next
    }
    return summary
  }

  const heads = summaries.map(headOf)
  const groups = new Map<ProfileSummary, ListRow[]>()
  for (const [index, summary] of summaries.entries()) {
    if (heads[index] === summary) groups.set(summary, [{ summary, nested: false }])
  }
  for (const [index, summary] of summaries.entries()) {
    const head = heads[index] as ProfileSummary
    if (head !== summary) groups.get(head)?.push({ summary, nested: true })
  }
  return [...groups.values()].flat()
}
