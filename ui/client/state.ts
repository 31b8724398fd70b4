import type { ProfileSummary } from '../../src/profiler/profile.ts'
import type { Settings } from '../../src/server/settings.ts'

export type Connection = 'Connecting' | 'Live' | 'Polling' | 'Offline'

/** What the drawer or the full-page profiler is showing. */
export interface Place {
  id?: string | undefined
  panel?: string | undefined
  /** The profile to compare with; empty to have one chosen. */
  against?: string | undefined
  /** On a phone, the list is shown in place of the profile. */
  list?: boolean
}

/** Nothing is drawn until `settings` is there. */
export const state = {
  settings: undefined as unknown as Settings,
  connection: 'Connecting' as Connection,
  /** Newest first. The list is replaced, never changed. */
  summaries: [] as ProfileSummary[],
  /** For each request that a page in this tab made, the id of that page. */
  owners: {} as Record<string, string>,
  /** The profile of the page that the toolbar is on. */
  pageId: '',
  /** `undefined` while the drawer is closed. */
  place: undefined as Place | undefined,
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
