import type { ProfileSummary } from '../profiler/profile.ts'
import { hasErrors, routeOf } from './request-filter.ts'

export interface RouteStats {
  route: string
  count: number
  medianMs: number
  p95Ms: number
  /** The median. */
  queries: number
  /** How many of the requests had one. */
  nPlusOne: number
  errors: number
}

const ascending = (values: number[]): number[] => values.sort((a, b) => a - b)

function median(values: number[]): number {
  const middle = (values.length - 1) / 2
  return ((values[Math.floor(middle)] ?? 0) + (values[Math.ceil(middle)] ?? 0)) / 2
}

/** The figures of each route's finished requests. The 95th percentile is by nearest rank. */
export function routeStats(summaries: readonly ProfileSummary[]): RouteStats[] {
  const routes = new Map<string, ProfileSummary[]>()
  for (const summary of summaries.filter(({ pending }) => !pending)) {
    const route = routeOf(summary)
    if (!routes.get(route)?.push(summary)) routes.set(route, [summary])
  }
  return [...routes].map(([route, requests]) => {
    const times = ascending(requests.map(({ durationMs }) => durationMs))
    return {
      route,
      count: requests.length,
      medianMs: median(times),
      p95Ms: times[Math.ceil((times.length * 95) / 100) - 1] ?? 0,
      queries: median(ascending(requests.map(({ facts }) => Number(facts.queries ?? 0)))),
      nPlusOne: requests.filter(({ facts }) => Number(facts.nPlusOne) > 0).length,
      errors: requests.filter(hasErrors).length,
    }
  })
}
