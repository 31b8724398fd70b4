import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import {
  api,
  base,
  onWindow,
  readStored,
  state,
  subscribe,
  update,
  writeStored,
} from '../client/index.ts'
import { profileIdOf } from './server-timing.ts'

const MAX_REMEMBERED = 1000

interface PageRequest {
  url: string
  /**
   * The profile's id. If the browser hides `Server-Timing`, it is found later in the request list.
   */
  id: string | undefined
  /** Whether it loaded a page rather than data. `undefined` until that has been checked. */
  isPage: boolean | undefined
}

/** The requests of this document, its own first. */
const requests: PageRequest[] = []

/** The server masks parts of a query, so a masked URL is matched by its path alone. */
function matchesUrl({ url }: ProfileSummary, address: string): boolean {
  const own = location.origin + state.settings.prefix + url
  return url.includes('[masked]')
    ? own.split('?')[0] === address.split('?')[0]
    : own === address.split('#')[0]
}

function track(timing: PerformanceResourceTiming): void {
  const { name, initiatorType } = timing
  const id = profileIdOf(timing)
  const isOurs = name.startsWith(`${location.origin}/`) && !name.startsWith(base)
  // Browsers show Server-Timing in secure contexts only. Elsewhere a fetch is found by its URL.
  const isTraceable = id || (!isSecureContext && /fetch|xml/.test(initiatorType))
  const isPage = initiatorType === 'navigation' || undefined
  // The favicon is skipped: the browser requests it, not the page, and most apps answer 404.
  if (!isPage && (!isOurs || !isTraceable || name.endsWith('/favicon.ico'))) return
  if (requests.push({ url: name, id, isPage }) > MAX_REMEMBERED) requests.splice(1, 1)
  update()
}

/** Turbo and htmx load a page by fetching it. Only the reply's type tells that from a data fetch. */
async function checkForPage(request: PageRequest): Promise<void> {
  request.isPage = false
  const { collectors } = await api<Profile>(`profiles/${request.id}`)
  const exchange = collectors.request as
    | { response: { headers: Record<string, string> } }
    | undefined
  if (exchange && !/html/.test(`${exchange.response.headers['content-type']}`)) return
  request.isPage = true
  // What has been fetched since is the new page's.
  for (const { id = '' } of requests.slice(requests.indexOf(request))) delete state.owners[id]
  update()
}

/** Works out which request is the page now shown, and which belong to it. */
function updateCurrentPage(): void {
  const { summaries, owners } = state
  const byId = new Map(summaries.map((summary) => [summary.id, summary]))
  let { pageId } = state
  for (const request of requests) {
    request.id ??= summaries.find(
      (it) =>
        it.navigation === !!request.isPage &&
        matchesUrl(it, request.url) &&
        !requests.some(({ id }) => id === it.id),
    )?.id
    const { id = '', isPage } = request
    const summary = byId.get(id)
    // A replay fetches the page's own address, but the page on screen stays the one it was.
    const isHere = summary && !summary.replayOf && matchesUrl(summary, location.href)
    if (isPage && (isHere || !pageId)) pageId = id
    if (isHere && isPage === undefined && !summary.pending) checkForPage(request).catch(() => {})
  }
  let hasChanged = pageId !== state.pageId
  for (const { id = '', isPage } of requests) {
    const summary = byId.get(id)
    if (!summary || !pageId || isPage || summary.replayOf || owners[id]) continue
    owners[id] = pageId
    hasChanged = true
  }
  if (hasChanged) update({ pageId })
}

/** Keeps `state.pageId` and `state.owners` up to date. It only observes, and patches nothing. */
export function watchPage(): void {
  Object.assign(state.owners, readStored('owners', 'sessionStorage'))
  onWindow('pagehide', () => {
    const kept = Object.entries(state.owners).slice(-MAX_REMEMBERED)
    if (kept.length > 0) writeStored('owners', Object.fromEntries(kept), 'sessionStorage')
  })
  const noteAll = (entries: PerformanceEntry[]): void =>
    (entries as PerformanceResourceTiming[]).forEach(track)
  noteAll(performance.getEntriesByType('navigation'))
  new PerformanceObserver((list) => noteAll(list.getEntries())).observe({
    type: 'resource',
    buffered: true,
  })
  subscribe(updateCurrentPage)
  // Without the Navigation API, a `pushState` is noticed only when the new page is fetched.
  const moved = (): void => update()
  ;(window as { navigation?: EventTarget }).navigation?.addEventListener(
    'currententrychange',
    moved,
  )
  for (const name of ['popstate', 'turbo:load']) onWindow(name, moved)
}
