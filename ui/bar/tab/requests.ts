// The requests that this tab has made, from the browser's performance entries.
import type { ProfileSummary } from '../../../src/profiler/profile.ts'
import { hasAssetExtension } from '../../../src/report/folding.ts'
import { isSeparateFrontEnd, noteAddress } from '../../client/app-address.ts'
import { base, state, update } from '../../client/index.ts'
import { resourceLog } from '../../host/resource-log.ts'
import { profileIdOf } from '../server-timing.ts'

const MAX_REMEMBERED = 5000
/** How far the server's time of a request may lie outside the browser's. */
const CLOCK_SLACK_MS = 100
/** How long a request's profile is waited for. */
const PATIENCE_MS = 30_000
const DATA_INITIATORS = /fetch|xml|beacon|frame|other|navigation/

export interface TabRequest {
  timing: PerformanceResourceTiming
  /** Turns a time of `timing` into milliseconds since the epoch. */
  timeOrigin: number
  /** Unknown at first if the browser hides `Server-Timing`. */
  id: string | undefined
  /** Kept even once the server has dropped the profile. */
  summary?: ProfileSummary
  /** Whether it loaded a page rather than data. `undefined` until that has been checked. */
  isPage: boolean | undefined
  isAsset: boolean
}

/** The document's own request is the first. */
export let requests: TabRequest[] = []
const seenIds = new Set<string | undefined>()

/** The server masks parts of a query, so a masked URL is matched by its path alone. */
export function matchesUrl({ url }: ProfileSummary, address: string): boolean {
  const cut = url.includes('[masked]') ? /[?#].*/s : /#.*/s
  const [own, asked] = [url.replace(cut, ''), address.replace(cut, '')]
  // A front end's proxy may put anything before the app's paths.
  if (isSeparateFrontEnd()) return asked.endsWith(own)
  return asked === location.origin + state.settings.prefix + own
}

function track(timing: PerformanceResourceTiming): void {
  const { name, initiatorType, transferSize, workerStart } = timing
  const id = profileIdOf(timing)
  const isPage = initiatorType === 'navigation' || undefined
  const isSameOrigin = name.startsWith(`${location.origin}/`)
  // Browsers show Server-Timing only in a secure context, and across origins only if they are told to.
  const mayHaveProfile = id || !isSameOrigin || !isSecureContext
  // A cached reply still names the profile of the request that first fetched it.
  const isCached = (id || isSameOrigin) && !transferSize && !workerStart
  // The favicon is skipped: the browser requests it, not the page, and most apps answer 404.
  const isNotPages = name.startsWith(base) || name.endsWith('/favicon.ico')
  if (!isPage && (!mayHaveProfile || isCached || isNotPages || (id && seenIds.has(id)))) return
  seenIds.add(id)
  const isAsset = !DATA_INITIATORS.test(initiatorType) || (!isPage && hasAssetExtension(name))
  const timeOrigin = Date.now() - performance.now()
  if (requests.push({ timing, timeOrigin, id, isPage, isAsset }) > MAX_REMEMBERED) {
    requests.splice(1, 1)
  }
  update()
}

function beganDuring({ startedAt }: ProfileSummary, { timing, timeOrigin }: TabRequest): boolean {
  const at = startedAt - state.clockSkew - timeOrigin
  return at > timing.startTime - CLOCK_SLACK_MS && at < timing.responseEnd + CLOCK_SLACK_MS
}

/** The profile of a request whose `Server-Timing` is hidden, going by its URL and its time. */
function guessSummary(request: TabRequest): ProfileSummary | undefined {
  // After a restart, other tabs recheck the very URLs that this one is asking for.
  const isOthersReplay = ({ id, replayOf }: ProfileSummary): boolean =>
    !!replayOf && !state.sentByToolbar.has(id)
  const fits = (summary: ProfileSummary): boolean =>
    !seenIds.has(summary.id) && !isOthersReplay(summary) && matchesUrl(summary, request.timing.name)
  if (request.isPage) {
    return isSeparateFrontEnd()
      ? undefined
      : state.summaries.find((it) => it.navigation && fits(it))
  }
  // A preflight has the URL of its call. It stands for the call only if it failed.
  const isCall = ({ navigation, method, status }: ProfileSummary): boolean =>
    !navigation && (method !== 'OPTIONS' || status >= 400)
  return state.summaries.findLast((it) => beganDuring(it, request) && isCall(it) && fits(it))
}

/** Gives each request its latest summary, and forgets those that never reached the app. */
export function matchSummaries(): void {
  const byId = new Map(state.summaries.map((summary) => [summary.id, summary]))
  const overdue = /Live|Polling/.test(state.connection) ? performance.now() - PATIENCE_MS : 0
  requests = requests.filter((request) => {
    const { id, timing, isPage } = request
    const summary = id ? byId.get(id) : guessSummary(request)
    if (!summary) return request.summary || isPage || timing.responseEnd >= overdue
    if (!request.summary && !isPage) {
      // A service worker hides whether it answered from its cache, but the profile's age tells.
      if (timing.workerStart && !beganDuring(summary, request)) return false
      noteAddress(timing.name, summary.url)
    }
    seenIds.add(summary.id)
    return Object.assign(request, { id: summary.id, summary })
  })
}

/** Whether the toolbar sent it, as a replay or a session edit. */
export const isToolbars = ({ id, replayOf }: ProfileSummary): boolean =>
  !!replayOf || state.sentByToolbar.has(id)

export function watchRequests(): void {
  for (const entry of performance.getEntriesByType('navigation')) {
    track(entry as PerformanceResourceTiming)
  }
  const log = resourceLog()
  log.onEntries = () => log.unread.splice(0).forEach(track)
  log.onEntries()
}
