import type { ProfileSummary } from '../../src/profiler/profile.ts'
import type { Folded } from '../../src/report/folding.ts'
import type { ViewTotals } from '../../src/report/view-totals.ts'
import type { Settings } from '../../src/server/settings.ts'

export type Connection = 'Connecting' | 'Live' | 'Polling' | 'Offline'

/** What the drawer or the full-page profiler is showing. */
export interface Selection {
  id?: string | undefined
  panel?: string | undefined
  /** The id of the profile to compare with. An empty string picks a likely one. */
  against?: string | undefined
  /** On a phone, the list is shown in place of the profile. */
  list?: boolean
}

/**
 * The state of the whole UI. Change it with `update`. Nothing is drawn until `settings` has loaded.
 */
export const state = {
  settings: undefined as unknown as Settings,
  connection: 'Connecting' as Connection,
  /** Why the connection is offline. */
  outage: '',
  /** How many milliseconds the server's clock is ahead of the browser's. */
  clockSkew: 0,
  /** Newest first. The array is replaced, never mutated. */
  summaries: [] as ProfileSummary[],
  /** For each request that a page in this tab made, the id of that page. */
  owners: {} as Record<string, string>,
  /** The profile of the page that the toolbar is on. */
  pageId: '',
  /** The latest call, if the bar shows that in place of a page. */
  callId: '',
  /** The calls since the last client-side navigation. */
  view: undefined as ViewTotals | undefined,
  /** The requests of this tab that were assets or repeated polls. */
  folded: {} as Record<string, Folded>,
  /** The profiles of what the toolbar itself has sent to the app. */
  sentByToolbar: new Set<string | null>(),
  /** A recheck has found that an edit made a request worse. */
  hasRegression: false,
  /** `undefined` while the drawer is closed. */
  selection: undefined as Selection | undefined,
  /** The error message of the user's last action, if it failed. */
  notice: '',
}

const listeners = new Set<() => void>()
let scheduled = false

export function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** Changes the state. A burst of changes is drawn once. */
export function update(change?: Partial<typeof state>): void {
  Object.assign(state, change)
  if (scheduled) return
  scheduled = true
  setTimeout(() => {
    scheduled = false
    for (const listener of listeners) listener()
  })
}
