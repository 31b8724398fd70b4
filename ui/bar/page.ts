import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { api, base, onWindow, recall, remember, state, subscribe, update } from '../client/index.ts'
import { profileIdOf } from './server-timing.ts'

const MAX_REMEMBERED = 1000

interface PageRequest {
  url: string
  /** Where the browser hides it, it is missing until the list gives it. */
  id: string | undefined
  /** `undefined` until there is a reason to ask. */
  isPage: boolean | undefined
}

/** The requests of this document, its own first. */
const requests: PageRequest[] = []

/** The server masks parts of a query, so a masked URL is matched by its path alone. */
function isAt({ url }: ProfileSummary, address: string): boolean {
  const own = location.origin + state.settings.prefix + url
  return url.includes('[masked]')
    ? own.split('?')[0] === address.split('?')[0]
    : own === address.split('#')[0]
}

function note(timing: PerformanceResourceTiming): void {
  const { name, initiatorType } = timing
  const id = profileIdOf(timing)
  const isOurs = name.startsWith(`${location.origin}/`) && !name.startsWith(base)
  // Browsers show Server-Timing in secure contexts only. Elsewhere a fetch is found by its URL.
  const isTraceable = id || (!isSecureContext && /fetch|xml/.test(initiatorType))
  const isPage = initiatorType === 'navigation' || undefined
  // It is the browser that asks for the icon, and most apps answer 404.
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
function follow(): void {
  const { summaries, owners } = state
  const byId = new Map(summaries.map((summary) => [summary.id, summary]))
  let { pageId } = state
  for (const request of requests) {
    request.id ??= summaries.find(
      (it) =>
        it.navigation === !!request.isPage &&
        isAt(it, request.url) &&
        !requests.some(({ id }) => id === it.id),
    )?.id
    const { id = '', isPage } = request
    const summary = byId.get(id)
    // A replay fetches the page's own address, but the page on screen stays the one it was.
    const isHere = summary && !summary.replayOf && isAt(summary, location.href)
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

/** Keeps `state.pageId` and `state.owners` true, by watching only: nothing of the page is patched. */
export function watchPage(): void {
  Object.assign(state.owners, recall('owners', 'sessionStorage'))
  onWindow('pagehide', () => {
    const kept = Object.entries(state.owners).slice(-MAX_REMEMBERED)
    if (kept.length > 0) remember('owners', Object.fromEntries(kept), 'sessionStorage')
  })
  const noteAll = (entries: PerformanceEntry[]): void =>
    (entries as PerformanceResourceTiming[]).forEach(note)
  noteAll(performance.getEntriesByType('navigation'))
  new PerformanceObserver((list) => noteAll(list.getEntries())).observe({
    type: 'resource',
    buffered: true,
  })
  subscribe(follow)
  // Without the Navigation API, `pushState` is seen only through the page that it comes with.
  const moved = (): void => update()
  ;(window as { navigation?: EventTarget }).navigation?.addEventListener(
    'currententrychange',
    moved,
  )
  for (const name of ['popstate', 'turbo:load']) onWindow(name, moved)
}
