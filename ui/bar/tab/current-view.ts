import type { Profile, ProfileSummary } from '../../../src/profiler/profile.ts'
import { type Call, groupBy } from '../../../src/report/call-patterns.ts'
import { exchangeOf, isMasked } from '../../../src/report/exchange.ts'
import { type ViewTotals, viewTotals } from '../../../src/report/view-totals.ts'
import { api, state, update } from '../../client/index.ts'
import { inputBefore, viewStart } from './navigation.ts'
import { isToolbars, requests, type TabRequest } from './requests.ts'

/** The request bodies of the current view's calls, by profile id. `undefined` if not known. */
const bodies = new Map<string, string | undefined>()
const polled = new Set<string>()
let loading = Promise.resolve()
let lastSeen = ''

async function loadBody(id: string): Promise<void> {
  const exchange = exchangeOf(await api<Profile>(`profiles/${id}`))
  if (!exchange) return
  const { body, headers } = exchange
  if (!body?.size && !Number(headers['content-length'])) bodies.set(id, '')
  else if (body?.text && !body.truncated && !isMasked(body.text)) bodies.set(id, body.text)
  update()
}

const hasNoBody = ({ method }: ProfileSummary): boolean => method === 'GET' || method === 'HEAD'

/** Only their bodies tell POSTs to one URL apart. They load in turn, to leave the app its connections. */
function loadBodies(calls: Call[]): void {
  const withBody = calls.filter(({ summary }) => !hasNoBody(summary) && !summary.pending)
  const alike = groupBy(withBody, ({ address, summary }) => `${address} ${summary.operation}`)
  for (const { summary } of alike.filter((group) => group.length > 1).flat()) {
    if (bodies.has(summary.id)) continue
    bodies.set(summary.id, undefined)
    loading = loading.then(() => loadBody(summary.id)).catch(() => {})
  }
  const ids = new Set(withBody.map(({ summary }) => summary.id))
  for (const id of bodies.keys()) if (!ids.has(id)) bodies.delete(id)
}

function callOf({ summary, timing, isPage, isAsset }: TabRequest): Call | [] {
  const { name: address, startTime: start, responseEnd: end } = timing
  if (!summary || isPage || isAsset || isToolbars(summary) || start < viewStart) return []
  const body = hasNoBody(summary) ? '' : bodies.get(summary.id)
  return { summary, address, body, start, end, inputAt: inputBefore(start) }
}

/** Once a URL is known to be polled, even its first call in a view gives way to any other call. */
function latestCall({ calls, polls }: ViewTotals): ProfileSummary | undefined {
  const keyOf = ({ url, operation }: ProfileSummary): string => `${url} ${operation}`
  for (const poll of polls) polled.add(keyOf(poll))
  return calls.findLast((call) => !polled.has(keyOf(call))) ?? calls.at(-1)
}

/** Keeps `state.view`, `state.callId` and `state.folded` up to date. */
export function updateCurrentView(): void {
  const calls = requests.flatMap(callOf)
  loadBodies(calls)
  const view = viewTotals(calls)
  const assets = requests.flatMap(({ isAsset, summary }) => (isAsset && summary) || [])
  for (const { id } of assets) state.folded[id] = 'asset'
  for (const { id } of view.polls) state.folded[id] = 'poll'
  // A page of the app keeps the bar until a router leaves it without fetching another.
  const fetchesPages = requests.some(({ isPage }, index) => isPage && index > 0)
  const showsPage = state.pageId && (viewStart === 0 || fetchesPages)
  const callId = showsPage ? '' : (latestCall(view)?.id ?? state.callId)
  Object.assign(state, { view, callId })
  // This runs on every update, so it asks for another only if there is something new to draw.
  const seen = JSON.stringify([callId, assets.length, view], (_, it) =>
    it?.id ? [it.id, it.level, it.status] : it,
  )
  if (seen !== lastSeen) update()
  lastSeen = seen
}
