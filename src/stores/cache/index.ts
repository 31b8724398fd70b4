import { poll } from '../../events/poll.ts'
import {
  type Profile,
  type ProfileChange,
  type ProfileSummary,
  summarize,
} from '../../profiler/profile.ts'
import { nextSequence, readProfile } from '../record.ts'
import type { Store } from '../store.ts'
import { Catalog, type CatalogItem } from './catalog.ts'
import { deleteEntry, readEntry, writeEntry } from './entries.ts'

const MAX_PROFILES = 200
const MAX_BYTES = 32 * 1024 * 1024
/** A reader waits this long for the writes, so that what has been shown survives a reload. */
const WAIT_FOR_WRITES_MS = 250

// An isolate has one history, however often `lantern()` is called: for a Durable Object's app too,
// or for each request. Stores with a catalog each would overwrite one another's.
const catalog = /* @__PURE__ */ new Catalog()
/** The latest form of each profile that is being written. */
const unwritten = new Map<string, Profile>()
/** Each with the store that it has subscribed to. */
const listeners = new Map<(change: ProfileChange) => void, Store>()

const keyOf = (id: string): string => `profiles/${id}`
const newestFirst = (a: ProfileSummary, b: ProfileSummary): number => b.startedAt - a.startedAt

/** The ids of the oldest unpinned profiles that are over the limits. The newest always stays. */
function surplus(items: Map<string, CatalogItem>): string[] {
  const oldestFirst = [...items.values()].sort((a, b) => newestFirst(b.summary, a.summary))
  let count = items.size
  let totalBytes = oldestFirst.reduce((sum, { bytes }) => sum + bytes, 0)
  return oldestFirst.slice(0, -1).flatMap(({ summary, bytes }) => {
    if (summary.pinned || (count <= MAX_PROFILES && totalBytes <= MAX_BYTES)) return []
    count--
    totalBytes -= bytes
    return summary.id
  })
}

/**
 * Keeps a Worker's profiles in the Cache API, which a dev server keeps across reloads. It shares no
 * timer or promise between requests, as the other stores do: they end with the one that made them.
 */
export function cacheStore(): Store {
  function tellOtherStores(change: ProfileChange): void {
    for (const [listener, owner] of listeners) if (owner !== store) listener(change)
  }

  async function remove(items: Map<string, CatalogItem>, ids: string[]): Promise<void> {
    for (const id of ids) items.delete(id)
    await Promise.all([catalog.write(), ...ids.map((id) => deleteEntry(keyOf(id)))])
  }

  async function write(profile: Profile): Promise<void> {
    const { id, version } = profile
    const items = await catalog.items()
    const summary = summarize(profile, items.get(id)?.summary.pinned)
    const record = JSON.stringify({ version, sequence: nextSequence(), summary, profile })
    items.set(id, { summary, bytes: record.length })
    tellOtherStores({ type: 'profile', id, summary })
    await writeEntry(keyOf(id), record)
    await remove(items, surplus(items))
  }

  async function settledItems(): Promise<Map<string, CatalogItem>> {
    const ids = [...unwritten.keys()]
    await poll(() => !ids.some((id) => unwritten.has(id)), WAIT_FOR_WRITES_MS)
    return catalog.items()
  }

  const store: Store = {
    async save(profile) {
      const isBeingWritten = unwritten.has(profile.id)
      unwritten.set(profile.id, profile)
      if (isBeingWritten) return
      try {
        for (let written: Profile | undefined; written !== unwritten.get(profile.id); ) {
          written = unwritten.get(profile.id) as Profile
          await write(written)
        }
      } finally {
        unwritten.delete(profile.id)
      }
    },

    async get(id) {
      const known = await catalog.items()
      // Another store's app may have sent the response, and not saved the profile yet.
      await poll(() => known.has(id) || unwritten.has(id), WAIT_FOR_WRITES_MS)
      const items = await settledItems()
      if (unwritten.has(id) || !items.has(id)) return unwritten.get(id)
      const profile = readProfile((await readEntry(keyOf(id))) ?? '')
      return typeof profile === 'string' ? undefined : profile
    },

    async list() {
      const items = await settledItems()
      const summaries = new Map([...items].map(([id, { summary }]) => [id, summary]))
      for (const [id, profile] of unwritten) {
        summaries.set(id, summarize(profile, summaries.get(id)?.pinned))
      }
      return [...summaries.values()].reverse().sort(newestFirst)
    },

    async pin(id, pinned) {
      const item = (await settledItems()).get(id)
      if (!item) return false
      item.summary = { ...item.summary, pinned }
      await catalog.write()
      return true
    },

    async clear() {
      const items = await settledItems()
      const unpinned = [...items.keys()].filter((id) => !items.get(id)?.summary.pinned)
      await remove(items, unpinned)
      tellOtherStores({ type: 'clear' })
    },

    subscribe(listener) {
      listeners.set(listener, store)
      return () => void listeners.delete(listener)
    },

    flush: async () => void (await settledItems()),
  }
  return store
}
