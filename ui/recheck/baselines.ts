// Chooses which of the page's requests are rechecked, and which run of each is the one to beat.
import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { routeOf } from '../../src/report/request-filter.ts'
import { type Check, isRegression, loadProfile, save, tab } from './checks.ts'

export const MAX_CHECKS = 20

export const keyOf = ({ method, url }: ProfileSummary): string => `${method} ${url}`

export const isCheckable = ({ method, pending }: ProfileSummary): boolean =>
  !pending && (method === 'GET' || method === 'HEAD')

function checkOf(summary: ProfileSummary): Check {
  const { id, method, operation, url } = summary
  const name = `${method === 'GET' ? '' : `${method} `}${operation ?? url}`
  return { key: keyOf(summary), name, endpoint: routeOf(summary), baseline: id }
}

/** Regressions come first, and every endpoint gets a turn before any gets a second. */
function withinLimit(checks: Check[]): Check[] {
  const turns = new Map<string, number>()
  const ranked = checks.map((check) => {
    const turn = (turns.get(check.endpoint) ?? 0) + 1
    turns.set(check.endpoint, turn)
    return { check, turn: isRegression(check) ? 0 : turn }
  })
  const kept = ranked.sort((a, b) => a.turn - b.turn).slice(0, MAX_CHECKS)
  return checks.filter((check) => kept.some((it) => it.check === check))
}

interface Adoption {
  /** The page's requests, oldest first, and those of them that have not been adopted yet. */
  all: ProfileSummary[]
  fresh: ProfileSummary[]
  pageId: string
  /** They were answered by code that has been rechecked, so they may replace older baselines. */
  mayReplace: boolean
}

/** Takes the page's own requests as baselines. A regression keeps the one that it had. */
export async function adopt({ all, fresh, pageId, mayReplace }: Adoption): Promise<void> {
  let { checks } = tab
  for (const summary of fresh) {
    const check = checks.find(({ key }) => key === keyOf(summary)) ?? checkOf(summary)
    // A 304 has no body to compare.
    if (mayReplace && !isRegression(check) && summary.status !== 304) check.baseline = summary.id
    checks = [check, ...checks.filter((other) => other !== check)]
  }
  const page = all.find(({ id }) => id === pageId)
  const isPage = ({ key }: Check): number => Number(page && key === keyOf(page)) || 0
  tab.checks = withinLimit(checks.toSorted((a, b) => isPage(b) - isPage(a)))
  const omitted = new Set(all.map(keyOf))
  for (const { key } of tab.checks) omitted.delete(key)
  tab.omitted = omitted.size
  // In turn, to leave the app its connections. One that cannot be loaded is reported when needed.
  for (const { baseline } of tab.checks) await loadProfile(baseline).catch(() => {})
  save()
}
