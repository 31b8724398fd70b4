import { checkOptions } from '../options/check.ts'
import { count } from '../options/rules.ts'
import { type Profile, summarize } from '../profiler/profile.ts'
import { SavedIds } from './saved-ids.ts'
import type { Store } from './store.ts'

export interface MemoryStoreOptions {
  /** Default 500. */
  maxProfiles?: number | undefined
  /** The size of all profiles as JSON. Default 16 MiB. */
  maxBytes?: number | undefined
}

/**
 * Keeps profiles in this process, until it ends.
 * @example app.use(lantern({ store: memoryStore({ maxProfiles: 100 }) }))
 */
export function memoryStore(options: MemoryStoreOptions = {}): Store {
  checkOptions('memoryStore', options, { maxProfiles: count, maxBytes: count })
  const { maxProfiles = 500, maxBytes = 16 * 1024 * 1024 } = options
  const saved = new SavedIds()
  /** The oldest first. */
  let items = new Map<string, { profile: Profile; bytes: number; pinned: boolean }>()
  let totalBytes = 0
  let latestId: string | undefined

  function remove(id: string): void {
    totalBytes -= items.get(id)?.bytes ?? 0
    items.delete(id)
  }

  return {
    save(profile, bytes) {
      const previous = items.get(profile.id)
      totalBytes += bytes - (previous?.bytes ?? 0)
      const item = { profile, bytes, pinned: previous?.pinned ?? false }
      const isUpdate = saved.add(profile)
      if (!isUpdate && !previous) latestId = profile.id
      // The update of an evicted or cleared profile returns as the oldest, so it evicts no other.
      if (isUpdate && !previous) items = new Map([[profile.id, item], ...items])
      else items.set(profile.id, item)
      for (const [id, { pinned }] of items) {
        if (items.size <= maxProfiles && totalBytes <= maxBytes) break
        if (!pinned && id !== latestId) remove(id)
      }
    },
    get: async (id) => items.get(id)?.profile,
    list: async () =>
      [...items.values()]
        .map(({ profile, pinned }) => summarize(profile, pinned))
        .reverse()
        .sort((a, b) => b.startedAt - a.startedAt),
    async pin(id, pinned) {
      const found = items.get(id)
      if (found) found.pinned = pinned
      return found !== undefined
    },
    async clear() {
      for (const [id, { pinned }] of items) if (!pinned) remove(id)
    },
  }
}
