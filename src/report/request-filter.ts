import type { Profile, ProfileSummary } from '../profiler/profile.ts'

export interface Filter {
  text?: string
  method?: string
  /** The first digit of the status code. */
  status?: string
  /** The minimum duration, in milliseconds. */
  slow?: string
  nPlusOne?: boolean
  errors?: boolean
  pinned?: boolean
  /** A value of `routeOf`. */
  route?: string
}

/** What a request is shown as: its operation, or else its path and query. */
export const nameOf = ({ operation, url }: ProfileSummary | Profile): string => operation ?? url

/**
 * The name that requests are grouped by, such as `GET /albums/:id` or `GET album.list`. Batches of
 * the same operations share one, whatever their order and however often each is called.
 */
export function routeOf({ method, route, operation, url, kind }: ProfileSummary | Profile): string {
  // Two sockets may each have a message of the same type.
  if (kind === 'message') return [method, route ?? url, operation ?? []].flat().join(' ')
  const operations = operation && [...new Set(operation.split(', '))].sort().join(', ')
  return `${method} ${operations || (route ?? (kind === 'http' ? '(no route)' : url))}`
}

export const hasErrors = ({ facts, status }: ProfileSummary): boolean =>
  status >= 500 || Number(facts.errors) > 0

export function matchesFilter(summary: ProfileSummary, filter: Filter): boolean {
  const { id, method, url, route, operation, status, durationMs, facts, pinned } = summary
  const haystack = `${method} ${url} ${route ?? ''} ${operation ?? ''} ${status}`.toLowerCase()
  const words = filter.text?.split(/\s+/) ?? []
  return (
    words.every((word) => word === id || haystack.includes(word.toLowerCase())) &&
    (!filter.method || method === filter.method) &&
    (!filter.status || `${status}`[0] === filter.status) &&
    durationMs >= Number(filter.slow ?? 0) &&
    (!filter.nPlusOne || Number(facts.nPlusOne) > 0) &&
    (!filter.errors || hasErrors(summary)) &&
    (!filter.pinned || pinned) &&
    (!filter.route || routeOf(summary) === filter.route)
  )
}
