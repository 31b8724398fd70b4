import type { Profile } from '../../src/profiler/profile.ts'
import { api } from './api.ts'

/** Each listener is called with the id of a profile that may have changed. */
export const changeListeners = new Set<(id: string) => void>()

export interface Loaded {
  profile?: Profile
  /** Why there is no profile. */
  problem?: string
}

export interface ProfileWatch {
  refresh: () => void
  stop: () => void
}

/** Loads a profile, and again whenever it changes. If a reload fails, the last copy is kept. */
export function watchProfile(id: string, onLoad: (loaded: Loaded) => void): ProfileWatch {
  let profile: Profile | undefined
  let busy = false
  let stale = false

  async function refresh(): Promise<void> {
    stale = busy
    if (busy) return
    busy = true
    let problem = ''
    try {
      profile = await api<Profile>(`profiles/${encodeURIComponent(id)}?wait=0`)
    } catch (error) {
      problem = (error as Error).message
    }
    busy = false
    if (!changeListeners.has(listener)) return
    onLoad(profile ? { profile } : { problem })
    if (stale) refresh()
  }

  const listener = (changed: string): unknown => changed === id && refresh()
  changeListeners.add(listener)
  refresh()
  return { refresh, stop: () => changeListeners.delete(listener) }
}
