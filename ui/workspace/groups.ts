import type { ProfileSummary } from '../../src/profiler/profile.ts'

export interface ListRow {
  summary: ProfileSummary
  /** It belongs to the nearest row above that is not nested. */
  nested: boolean
}

/**
 * Puts each request under its page: a redirect under where it led, a fetch under the page that
 * made it, a job under the request that queued it. The order is otherwise that of `summaries`.
 */
export function groupRequests(
  summaries: readonly ProfileSummary[],
  owners: Record<string, string>,
): ListRow[] {
  const byId = new Map(summaries.map((summary) => [summary.id, summary]))
  const above = new Map(Object.entries(owners))
  for (const { id, kind, parentId } of summaries) {
    if (parentId && kind === 'http') above.set(parentId, id)
    else if (parentId) above.set(id, parentId)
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
