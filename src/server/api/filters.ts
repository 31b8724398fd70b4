import { HTTPException } from 'hono/http-exception'
import type { ProfileSummary } from '../../profiler/profile.ts'

const DEFAULT_PAGE = 100
const MAX_PAGE = 1000

function numberIn(query: Record<string, string>, name: string): number | undefined {
  if (!query[name]) return undefined
  const value = Number(query[name])
  if (Number.isFinite(value) && value >= 0) return value
  throw new HTTPException(400, { message: `"${name}" must be a number, zero or above.` })
}

const namesOf = ({ url, route, operation }: ProfileSummary): string =>
  `${url} ${route ?? ''} ${operation ?? ''}`.toLowerCase()

/** The page of summaries that a query asks for. */
export function selectProfiles(
  all: ProfileSummary[],
  query: Record<string, string>,
): { profiles: ProfileSummary[]; total: number } {
  const { method, status, path, kind, fact } = query
  if (status && !/^\d(\d\d|xx)$/.test(status)) {
    throw new HTTPException(400, { message: '"status" must look like 404 or 4xx.' })
  }
  const slow = numberIn(query, 'slow') ?? 0
  const text = path?.toLowerCase()
  const matching = all.filter(
    (summary) =>
      (!method || summary.method === method.toUpperCase()) &&
      (!status || `${summary.status}`.startsWith(status.replace('xx', ''))) &&
      (!text || namesOf(summary).includes(text)) &&
      (!kind || summary.kind === kind) &&
      (!fact || Number(summary.facts[fact]) > 0) &&
      summary.durationMs >= slow,
  )
  const offset = numberIn(query, 'offset') ?? 0
  const limit = Math.min(numberIn(query, 'limit') ?? DEFAULT_PAGE, MAX_PAGE)
  return { profiles: matching.slice(offset, offset + limit), total: matching.length }
}
