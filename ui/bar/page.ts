import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { api, base } from '../client/api.ts'
import { state, subscribe, update } from '../client/state.ts'
import { recall, remember } from '../client/storage.ts'

const MAX_REMEMBERED = 1000

/** The requests of this document, its own first. `id` is missing until the list gives it. */
const requests: { url: string; id: string | undefined; isPage?: boolean }[] = []

/** The server masks parts of a query, so a masked URL is matched by its path alone. */
function isAt({ url }: ProfileSummary, address: string): boolean {
  const own = location.origin + state.settings.prefix + url
  return url.includes('[masked]')
    ? own.split('?')[0] === address.split('?')[0]
    : own === address.split('#')[0]
}

function note({ name, serverTiming, entryType }: PerformanceResourceTiming): void {
  if (!name.startsWith(`${location.origin}/`) || name.startsWith(base)) return
  const id = serverTiming?.find((metric) => metric.name === 'lantern')?.description
  const isPage = entryType === 'navigation'
  // Browsers show Server-Timing in secure contexts only.
  if (!id && isSecureContext && !isPage) return
  if (requests.push({ url: name, id, ...(isPage && { isPage }) }) > MAX_REMEMBERED) {
    requests.splice(1, 1)
  }
  update()
}

/** Turbo and htmx load a page by fetching it. Only the reply's type tells that from a data fetch. */
async function isHtml(id: string): Promise<boolean> {
  const { request } = (await api<Profile>(`profiles/${id}`)).collectors as {
    request?: { response: { headers: Record<string, string> } }
  }
  return !request || /html/.test(`${request.response.headers['content-type']}`)
}

/** Works out which request is the page now shown, and which belong to it. */
function follow(): void {
  const { summaries, owners } = state
  let pageId = state.pageId
  for (const request of requests) {
    request.id ??= summaries.find(
      (it) =>
        it.navigation === !!request.isPage &&
        isAt(it, request.url) &&
        !requests.some(({ id }) => id === it.id),
    )?.id
    const { id } = request
    if (!id) continue
    pageId ||= request.isPage ? id : ''
    const summary = summaries.find((it) => it.id === id)
    if (summary && isAt(summary, location.href)) {
      if (request.isPage) pageId = id
      else if (request.isPage === undefined && !summary.pending) {
        request.isPage = false
        isHtml(id).then(
          (isPage) => {
            request.isPage = isPage
            update()
          },
          () => {},
        )
      }
    }
    if (request.isPage) delete owners[id]
    else if (state.pageId || pageId) owners[id] ??= state.pageId || pageId
  }
  if (pageId !== state.pageId) update({ pageId })
}

/** Keeps `state.pageId` and `state.owners` true, by watching only: nothing of the page is patched. */
export function watchPage(): void {
  Object.assign(state.owners, recall('owners', 'sessionStorage'))
  addEventListener('pagehide', () => {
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
  for (const name of ['popstate', 'turbo:load']) addEventListener(name, moved)
}
