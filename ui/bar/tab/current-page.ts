import type { Profile, ProfileSummary } from '../../../src/profiler/profile.ts'
import { exchangeOf } from '../../../src/report/exchange.ts'
import { isSeparateFrontEnd } from '../../client/app-address.ts'
import { api, onWindow, readStored, state, update, writeStored } from '../../client/index.ts'
import { isToolbars, matchesUrl, requests, type TabRequest } from './requests.ts'

const MAX_STORED_OWNERS = 1000

/** Turbo and htmx load a page by fetching it. Only the reply's type tells that from a data fetch. */
async function checkForPage(request: TabRequest): Promise<void> {
  request.isPage = false
  const exchange = exchangeOf(await api<Profile>(`profiles/${request.id}`))
  if (exchange && !/html/.test(`${exchange.response.headers['content-type']}`)) return
  request.isPage = true
  // What has been fetched since is the new page's.
  for (const { id = '' } of requests.slice(requests.indexOf(request))) delete state.owners[id]
  update()
}

/** Works out which request is the page now shown, and which belong to it. */
export function updateCurrentPage(): void {
  const { owners } = state
  let { pageId } = state
  for (const request of requests) {
    const { id = '', isPage, summary } = request
    // A replay fetches the page's own address, but the page on screen stays the one it was.
    const isHere = summary && !isToolbars(summary) && matchesUrl(summary, location.href)
    if (isPage && (isHere || !pageId)) pageId = id
    // In a separate front end, `/albums` of the API is not the page at `/albums`.
    if (isHere && !isSeparateFrontEnd() && isPage === undefined && !summary.pending) {
      checkForPage(request).catch(() => {})
    }
  }
  let hasChanged = pageId !== state.pageId
  for (const { isPage, summary } of requests) {
    if (!summary || !pageId || isPage || summary.replayOf || owners[summary.id]) continue
    owners[summary.id] = pageId
    hasChanged = true
  }
  if (hasChanged) update({ pageId })
}

/** The page now shown and its calls, oldest first, without assets and repeated polls. */
export function requestsOfPage(): ProfileSummary[] {
  const { pageId, owners, folded } = state
  return requests
    .flatMap(({ summary }) => summary ?? [])
    .filter(({ id }) => !pageId || id === pageId || owners[id] === pageId)
    .filter((summary) => !folded[summary.id] && !isToolbars(summary))
}

/** Carries `state.owners` from each page of this tab to the next. */
export function keepOwners(): void {
  Object.assign(state.owners, readStored('owners', 'sessionStorage'))
  onWindow('pagehide', () => {
    const kept = Object.entries(state.owners).slice(-MAX_STORED_OWNERS)
    if (kept.length > 0) writeStored('owners', Object.fromEntries(kept), 'sessionStorage')
  })
}
