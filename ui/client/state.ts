import type { ProfileSummary } from '../../src/profiler/profile.ts'
import type { Settings } from '../../src/server/settings.ts'

export type Connection = 'Connecting' | 'Live' | 'Polling' | 'Offline'

/** What the browser knows of the server. Nothing is drawn until `settings` is there. */
export const state = {
  settings: undefined as unknown as Settings,
  connection: 'Connecting' as Connection,
  /** Newest first. The list is replaced, never changed. */
  summaries: [] as ProfileSummary[],
}

const listeners = new Set<() => void>()
let timer: unknown

export function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** Changes the state. A burst of changes is drawn once. */
export function update(change?: Partial<typeof state>): void {
  Object.assign(state, change)
  timer ??= setTimeout(() => {
    timer = undefined
    for (const listener of listeners) listener()
  }, 16)
}
