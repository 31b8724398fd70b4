import { setTimeout as sleep } from 'node:timers/promises'
import { withTimeout } from '../events/timeout.ts'
import { outsideRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import type { Profile, ProfileChange } from '../profiler/profile.ts'
import type { Backend, Feed } from './backend.ts'
import { newestFirst, readProfile } from './record.ts'
import { RecordEncoder } from './record-encoder.ts'
import { expand, withParts } from './shared-parts.ts'
import type { Store } from './store.ts'
import type { StoreLog } from './store-log.ts'
import { WriteQueue } from './write-queue.ts'

/** A reader waits this long for the writes, so that what has been shown survives a restart. */
const WAIT_FOR_WRITES_MS = 250
const POLL_MS = 50

/** Waits for writes, but gives up on a slow or failing backend: memory has the same profiles. */
async function waitBriefly(writes: Promise<unknown>): Promise<void> {
  await withTimeout(writes, WAIT_FOR_WRITES_MS, () => {}).catch(() => {})
}

/** A store that writes in the background, and serves from memory what is not yet written. */
export function persistentStore(backend: Backend, log: StoreLog, maxBytes: number): Store {
  const encoder = new RecordEncoder(backend.takesAbridged === true)
  const queue = new WriteQueue(backend, log, maxBytes)
  const feeds = new Set<Feed>()

  async function find(id: string): Promise<Profile | undefined> {
    const record = queue.records.get(id)
    if (!record) return backend.get(id)
    await waitBriefly(queue.flush())
    const whole = expand(withParts(record.line, record.parts), [])
    const profile = readProfile(whole.toString())
    return typeof profile === 'string' ? undefined : profile
  }

  return {
    save: (profile) => queue.add(encoder.encode(profile)),

    async get(id) {
      // Another process may have sent the response, and not written the profile yet.
      const deadline = performance.now() + backend.lagMs
      for (;;) {
        const isLastTry = performance.now() >= deadline
        const profile = await find(id)
        if (profile || isLastTry) return profile
        await sleep(POLL_MS)
      }
    },

    async list() {
      // A feed that began after the list was read would miss the changes in between.
      const listening = [...feeds].map(({ ready }) => ready)
      await waitBriefly(Promise.all([queue.flush(), ...listening]))
      // Read before the backend, so that a record which is written meanwhile is in at least one list.
      const unwritten = [...queue.records.values()]
      const stored = await backend.heads().catch((fault) => void log.failed(fault))
      const heads = new Map(stored?.map((head) => [head.summary.id, head]))
      for (const { head } of unwritten) {
        const pinned = head.summary.pinned || heads.get(head.summary.id)?.summary.pinned === true
        heads.set(head.summary.id, { ...head, summary: { ...head.summary, pinned } })
      }
      return [...heads.values()].sort(newestFirst).map(({ summary }) => summary)
    },

    async pin(id, pinned) {
      await queue.flush()
      return queue.exclusively(async () => {
        const unwritten = queue.records.get(id)
        if (!unwritten) return backend.pin(id, pinned)
        unwritten.head.summary.pinned = pinned
        // An earlier record of it may be pinned in the backend.
        await backend.pin(id, pinned).catch((fault) => log.failed(fault))
        return true
      })
    },

    async clear() {
      // An unwritten record may be the update of a pinned profile.
      await queue.flush()
      await queue.exclusively(() => {
        queue.clear()
        return backend.clear()
      })
    },

    subscribe(listener) {
      // It is called from a socket's event, where a throw would end the process.
      const notify = (change: ProfileChange): void => contain(CORE, () => listener(change))
      const feed = outsideRecording(() => backend.follow(notify))
      feeds.add(feed)
      return () => {
        feeds.delete(feed)
        feed.stop()
      }
    },

    flush: () => queue.flush(),

    async close() {
      for (const feed of feeds) feed.stop()
      feeds.clear()
      await queue.close()
      backend.close?.()
    },
  }
}
