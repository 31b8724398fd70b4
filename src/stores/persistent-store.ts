import { setTimeout as sleep } from 'node:timers/promises'
import { outsideRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import type { Profile, ProfileChange } from '../profiler/profile.ts'
import type { Backend, Feed } from './backend.ts'
import { waitAtMost } from './mutex.ts'
import { newestFirst, readProfile } from './record.ts'
import { RecordEncoder } from './record-encoder.ts'
import type { Store } from './store.ts'
import type { Trouble } from './trouble.ts'
import { Outbox } from './write-queue.ts'

/** A reader waits this long for the writes, so that what has been shown survives a restart. */
const WAIT_FOR_WRITES_MS = 250
const ASK_AGAIN_MS = 50

/** A store that writes behind the requests, and serves from memory what is not yet written. */
export function lastingStore(backend: Backend, trouble: Trouble, maxBytes: number): Store {
  const encoder = new RecordEncoder()
  const outbox = new Outbox(backend, trouble, maxBytes)
  const feeds = new Set<Feed>()

  async function find(id: string): Promise<Profile | undefined> {
    const record = outbox.records.get(id)
    if (!record) return backend.get(id)
    await waitAtMost(WAIT_FOR_WRITES_MS, outbox.flush())
    const profile = readProfile(Buffer.concat(record.chunks).toString())
    return typeof profile === 'string' ? undefined : profile
  }

  return {
    save: (profile) => outbox.add(encoder.encode(profile)),

    async get(id) {
      const deadline = performance.now() + backend.lagMs
      for (;;) {
        const isLastTry = performance.now() >= deadline
        const profile = await find(id)
        if (profile || isLastTry) return profile
        await sleep(ASK_AGAIN_MS)
      }
    },

    async list() {
      // A feed that began after the list was read would miss the changes in between.
      const listening = [...feeds].map(({ ready }) => ready)
      await waitAtMost(WAIT_FOR_WRITES_MS, Promise.all([outbox.flush(), ...listening]))
      // Taken first, so that one which is written meanwhile is in one list or the other.
      const unwritten = [...outbox.records.values()]
      const stored = await backend.heads().catch((fault) => void trouble.failed(fault))
      const heads = new Map(stored?.map((head) => [head.summary.id, head]))
      for (const { head } of unwritten) {
        const pinned = head.summary.pinned || heads.get(head.summary.id)?.summary.pinned === true
        heads.set(head.summary.id, { ...head, summary: { ...head.summary, pinned } })
      }
      return [...heads.values()].sort(newestFirst).map(({ summary }) => summary)
    },

    async pin(id, pinned) {
      await outbox.flush()
      return outbox.inTurn(async () => {
        const unwritten = outbox.records.get(id)
        if (!unwritten) return backend.pin(id, pinned)
        unwritten.head.summary.pinned = pinned
        // An earlier record of it may be pinned there.
        await backend.pin(id, pinned).catch((fault) => trouble.failed(fault))
        return true
      })
    },

    async clear() {
      // An unwritten record may be the update of a pinned profile.
      await outbox.flush()
      await outbox.inTurn(() => {
        outbox.clear()
        return backend.clear()
      })
    },

    subscribe(listener) {
      // It is called from a socket's event, where a throw would end the process.
      const tell = (change: ProfileChange): void => contain(CORE, () => listener(change))
      const feed = outsideRecording(() => backend.follow(tell))
      feeds.add(feed)
      return () => {
        feeds.delete(feed)
        feed.stop()
      }
    },

    flush: () => outbox.flush(),

    async close() {
      for (const feed of feeds) feed.stop()
      feeds.clear()
      await outbox.close()
      backend.close?.()
    },
  }
}
