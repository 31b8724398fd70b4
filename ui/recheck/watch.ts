// Follows the page's requests and the server's restarts, and decides when to recheck.
import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { state, subscribe, update } from '../client/index.ts'
import { adopt, isCheckable } from './baselines.ts'
import { forget, leavePage, restore, save, tab } from './checks.ts'
import { askServerStart, pause, runChecks } from './run.ts'

/** A hot reload leaves the live feed open until the new code gets a request, so we send one. */
const POLL_MS = 1000
/** A dev server logs its error again for each request while the code does not compile. */
const FAILED_POLL_MS = 5000
/** One save can cause two restarts. */
const SETTLE_MS = 150

export let isRunning = false
let isAnswering = true
let isRequested = false
let watching: AbortController | undefined

/** It has crashed, is restarting, or cannot compile. What was rechecked before says nothing now. */
export const isServerDown = (): boolean => !isAnswering || state.connection === 'Offline'

/** For what changes without a restart, such as the database. */
export function recheckNow(): void {
  isRequested = true
  update()
}

async function watch(requestsOfPage: () => ProfileSummary[], signal: AbortSignal): Promise<void> {
  const adopted = new Set<string>()
  const checkable = (): ProfileSummary[] => requestsOfPage().filter(isCheckable)
  const isFresh = ({ id }: ProfileSummary): boolean => !adopted.has(id)
  const isConnected = (): boolean => state.connection === 'Live' || state.connection === 'Polling'
  let { pageId } = state
  let address = location.href

  /** Resolves to whether the server gave a steady answer. */
  async function step(): Promise<boolean> {
    if (pageId && pageId !== state.pageId) leavePage()
    pageId = state.pageId
    // Listed before the server is asked: if it has not restarted, it answered all of these.
    const all = checkable()
    const serverStart = await askServerStart()
    if (isAnswering !== serverStart > 0) update()
    isAnswering = serverStart > 0
    if (!serverStart || signal.aborted) return false
    const isUnsaved = !tab.serverStart || address !== location.href
    address = location.href
    tab.serverStart ||= serverStart
    const hasRestarted = serverStart > tab.serverStart
    // What new code has answered is no baseline until that code has been rechecked.
    const fresh = all.filter((it) => isFresh(it) && (!hasRestarted || it.startedAt < serverStart))
    for (const { id } of fresh) adopted.add(id)
    if (fresh.length > 0) await adopt({ all, fresh, pageId, mayReplace: !hasRestarted })
    else if (isUnsaved) save()
    if (!isRequested && (!hasRestarted || document.hidden)) return !hasRestarted

    await pause(SETTLE_MS)
    if ((await askServerStart()) !== serverStart || signal.aborted) return false
    isRequested = false
    isRunning = true
    update()
    await runChecks(serverStart, signal).finally(() => {
      isRunning = false
      update()
    })
    return true
  }

  let wake = (): void => {}
  let knownStart = 0
  let isSteady = true
  const hasNews = (): boolean =>
    isConnected() &&
    (state.settings.startedAt !== knownStart ||
      (isSteady && (isRequested || checkable().some(isFresh))))
  const unsubscribe = subscribe(() => hasNews() && wake())
  while (!signal.aborted) {
    if (hasNews() || (!document.hidden && isConnected())) {
      knownStart = state.settings.startedAt
      isSteady = await step()
    }
    if (hasNews()) continue
    await new Promise<void>((resolve) => {
      wake = resolve
      setTimeout(resolve, isSteady || document.hidden ? POLL_MS : FAILED_POLL_MS)
    })
  }
  unsubscribe()
}

export function start(requestsOfPage: () => ProfileSummary[]): void {
  if (watching) return
  watching = new AbortController()
  restore()
  watch(requestsOfPage, watching.signal)
}

export function stop(): void {
  watching?.abort()
  watching = undefined
  isRequested = false
  forget()
}
