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
  let held = new Map<string, { profile: Profile; bytes: number; pinned: boolean }>()
  let totalBytes = 0
  let latestId: string | undefined

  function remove(id: string): void {
    totalBytes -= held.get(id)?.bytes ?? 0
    held.delete(id)
  }

  return {
    save(profile, bytes) {
      const previous = held.get(profile.id)
      totalBytes += bytes - (previous?.bytes ?? 0)
      const item = { profile, bytes, pinned: previous?.pinned ?? false }
      const isUpdate = saved.add(profile)
      if (!isUpdate && !previous) latestId = profile.id
      // One that was evicted or cleared comes back as the oldest, so it pushes no other out.
      if (isUpdate && !previous) held = new Map([[profile.id, item], ...held])
      else held.set(profile.id, item)
      for (const [id, { pinned }] of held) {
        if (held.size <= maxProfiles && totalBytes <= maxBytes) break
        if (!pinned && id !== latestId) remove(id)
      }
    },
    get: async (id) => held.get(id)?.profile,
    list: async () =>
      [...held.values()]
        .map(({ profile, pinned }) => summarize(profile, pinned))
        .reverse()
        .sort((a, b) => b.startedAt - a.startedAt),
    async pin(id, pinned) {
      const found = held.get(id)
      if (found) found.pinned = pinned
      return found !== undefined
    },
    async clear() {
      for (const [id, { pinned }] of held) if (!pinned) remove(id)
    },
  }
}
