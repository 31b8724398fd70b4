// Patterns in the calls that a page makes to its API. Every list of calls is in order of `start`.
import type { ProfileSummary } from '../profiler/profile.ts'
import { routeOf } from './request-filter.ts'

/** As for an N+1 in the database. */
const PER_ROW_CALLS = 5
/** The longest pause within one burst of calls. */
const BURST_GAP_MS = 250
const POLL_REPEATS = 2
/** A call that repeats faster than this is a loop, and is counted. */
const MIN_POLL_MS = 40
/** A call that begins this soon after a click or a key is the user's doing. */
const REACTION_MS = 1000

/** Times are in milliseconds, on the page's clock. */
export interface Call {
  summary: ProfileSummary
  /** The URL as the page wrote it, with nothing masked. */
  address: string
  /** `undefined` if it is not known, and then the call is the same as no other. */
  body: string | undefined
  start: number
  end: number
  /** When the user last clicked or pressed a key, before `start`. */
  inputAt: number
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return [...groups.values()]
}

/** Splits calls into runs. `end` is when the calls of the run so far had all ended. */
function runsOf(calls: Call[], joins: (call: Call, last: Call, end: number) => boolean): Call[][] {
  const runs: Call[][] = []
  let end = 0
  for (const call of calls) {
    const last = runs.at(-1)?.at(-1)
    if (last && joins(call, last, end)) runs.at(-1)?.push(call)
    else runs.push([call])
    end = Math.max(end, call.end)
  }
  return runs
}

/** Equal for calls that ask the same. A time stamp in the query only gets a call past caches. */
const identityOf = ({ summary, address, body }: Call): string =>
  body === undefined
    ? summary.id
    : `${summary.method} ${address.replace(/([?&](_|t|ts|time(stamp)?)=)1\d{12}\b/, '$1')} ${body}`

/** A wildcard route is many endpoints, so there the path is used, less what looks like an id. */
function endpointOf({ summary }: Call): string {
  const { method, operation, route, url } = summary
  if (operation || (route && !route.includes('*'))) return routeOf(summary)
  return `${method} ${url.replace(/\?.*/s, '').replace(/\/(\d+|[\da-f-]{16,})(?=\/|$)/gi, '/:id')}`
}

/** Calls that repeat an earlier one unprompted, with the same outcome. The first is no repeat. */
export function findPolls(calls: readonly Call[]): Call[] {
  const keyOf = (call: Call): string =>
    `${call.summary.status} ${call.summary.level} ${identityOf(call)}`
  return groupBy(calls, keyOf).flatMap((same) => {
    const repeats = same.filter(({ start, inputAt }, index) => {
      const last = same[index - 1]
      if (!last || start < Math.max(last.end, last.start + MIN_POLL_MS)) return false
      return inputAt <= last.start || start - inputAt > REACTION_MS
    })
    return repeats.length >= POLL_REPEATS ? repeats : []
  })
}

/** Each set of identical calls that were under way at the same time. */
export function findDuplicates(calls: readonly Call[]): Call[][] {
  return groupBy(calls, identityOf)
    .flatMap((same) => runsOf(same, ({ start }, _, end) => start < end))
    .filter((run) => run.length > 1)
}

/** Each burst of different calls to one endpoint. A search that calls for each key is no burst. */
export function findPerRowCalls(calls: readonly Call[]): Call[][] {
  const joins = ({ start, inputAt }: Call, last: Call, end: number): boolean =>
    start < end + BURST_GAP_MS && inputAt <= last.start
  return groupBy(calls, endpointOf)
    .flatMap((same) => runsOf(same, joins))
    .filter((run) => new Set(run.map(identityOf)).size >= PER_ROW_CALLS)
}
