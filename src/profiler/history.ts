import type { Store } from '../stores/store.ts'
import { outsideRecording } from './current.ts'
import { CORE, contain } from './faults.ts'
import { type Log, messageOf } from './log.ts'
import { type Profile, type ProfileChange, type ProfileSummary, summarize } from './profile.ts'
import { buildProfile, profileHead } from './profile-builder.ts'
import type { Recording } from './recording.ts'

/** How long a reader waits for a response that is still being sent. */
const WAIT_FOR_RESPONSE_MS = 2000
/** How long a reader waits for the collectors of a complete one; a list waits less. */
const WAIT_FOR_COLLECTORS_MS = 10_000
const LIST_WAIT_MS = 200
/** A request that runs longer than this is announced as pending. An open stream's gaps then double. */
const ANNOUNCE_AFTER_MS = 250
const MAX_ANNOUNCE_GAP_MS = 2000
/** Requests that never end must not pile up. */
const MAX_PENDING = 2000

interface Pending {
  /**
   * Let go of by hand. A Map's outgrown tables keep their entries until a full collection, and so
   * would move every request, with all that it holds, to the old heap.
   */
  recording: Recording | undefined
  waiters: (() => void)[] | undefined
  /** How often it has been announced, and whether the timer for the next time is set. */
  announcements: number
  isDue: boolean
}

/** All profiles: those in the store, and those still being recorded. It reports each change. */
export class History {
  readonly #store: Store
  readonly #log: Log
  readonly #pending = new Map<string, Pending>()
  readonly #listeners = new Set<(change: ProfileChange) => void>()
  #unsubscribe: (() => void) | undefined

  constructor(store: Store, log: Log) {
    this.#store = store
    this.#log = log
  }

  get isWatched(): boolean {
    return this.#listeners.size > 0
  }

  watch(listener: (change: ProfileChange) => void): () => void {
    this.#listeners.add(listener)
    this.#unsubscribe ??= contain(CORE, () =>
      this.#store.subscribe?.((change) => this.#announce(change)),
    )
    return () => void this.#listeners.delete(listener)
  }

  begin(recording: Recording): void {
    if (this.#pending.size >= MAX_PENDING)
      this.#pending.delete(this.#pending.keys().next().value ?? '')
    this.#pending.set(recording.id, {
      recording,
      waiters: undefined,
      announcements: 0,
      isDue: false,
    })
    this.announceSoon(recording)
  }

  /** Tells the watchers of a request that is still running. Calls close together count as one. */
  announceSoon(recording: Recording): void {
    const pending = this.isWatched ? this.#pending.get(recording.id) : undefined
    if (!pending || pending.isDue) return
    pending.isDue = true
    const gapMs = Math.min(ANNOUNCE_AFTER_MS * 2 ** pending.announcements++, MAX_ANNOUNCE_GAP_MS)
    setTimeout(() => {
      pending.isDue = false
      const running = pending.recording
      if (running) contain(CORE, () => this.announcePending(running), running)
    }, gapMs).unref()
  }

  announcePending(recording: Recording): void {
    const { id } = recording
    if (!this.isWatched || !this.#pending.has(id)) return
    const announce = async (): Promise<void> => {
      const summary = summarize(await pendingProfile(recording))
      // It may have been saved meanwhile.
      if (this.#pending.has(id)) this.#announce({ type: 'profile', id, summary })
    }
    contain(CORE, announce, recording)
  }

  save(profile: Profile, bytes: number): void {
    const { id } = profile
    try {
      this.#store.save(profile, bytes)?.catch((fault) => this.#storeFailed(fault))
    } catch (fault) {
      this.#storeFailed(fault)
    }
    const pending = this.#pending.get(id)
    this.#pending.delete(id)
    if (pending) pending.recording = undefined
    for (const wake of pending?.waiters ?? []) wake()
    if (!this.isWatched) return
    if (pending) this.#announce({ type: 'profile', id, summary: summarize(profile) })
    // A profile that is saved again may have been pinned since.
    else this.#announceStored(id).catch((fault) => this.#storeFailed(fault))
  }

  async get(id: string, wait = true): Promise<Profile | undefined> {
    if (wait) await this.#saved(id, WAIT_FOR_RESPONSE_MS)
    if (wait && this.#isComplete(id)) await this.#saved(id, WAIT_FOR_COLLECTORS_MS)
    const running = this.#pending.get(id)?.recording
    return running ? pendingProfile(running) : this.#store.get(id)
  }

  async list(): Promise<ProfileSummary[]> {
    const complete = [...this.#pending.keys()].filter((id) => this.#isComplete(id))
    await Promise.all(complete.map((id) => this.#saved(id, LIST_WAIT_MS)))
    // Taken before the store is asked, so that one saved meanwhile is in one list or the other.
    const running = await Promise.all(
      [...this.#pending.values()].flatMap(({ recording }) =>
        recording ? [pendingProfile(recording)] : [],
      ),
    )
    const stored = await this.#store.list()
    const ids = new Set(stored.map(({ id }) => id))
    const unsaved = running.filter(({ id }) => !ids.has(id)).map((profile) => summarize(profile))
    return [...unsaved.reverse(), ...stored].sort((a, b) => b.startedAt - a.startedAt)
  }

  async pin(id: string, pinned: boolean): Promise<boolean> {
    const found = await this.#store.pin(id, pinned)
    if (found) await this.#announceStored(id)
    return found
  }

  async clear(): Promise<void> {
    await this.#store.clear()
    this.#announce({ type: 'clear' })
  }

  async flush(): Promise<void> {
    try {
      await this.#store.flush?.()
    } catch (fault) {
      this.#storeFailed(fault)
    }
  }

  async close(): Promise<void> {
    this.#unsubscribe?.()
    await this.flush()
    await this.#store.close?.()
  }

  #isComplete(id: string): boolean {
    return this.#pending.get(id)?.recording?.totalMs !== undefined
  }

  #saved(id: string, patienceMs: number): Promise<void> | undefined {
    const pending = this.#pending.get(id)
    if (!pending) return undefined
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer)
        pending.waiters = pending.waiters?.filter((other) => other !== wake)
        resolve()
      }
      const timer = setTimeout(wake, patienceMs)
      pending.waiters = [...(pending.waiters ?? []), wake]
    })
  }

  async #announceStored(id: string): Promise<void> {
    const summary = (await this.#store.list()).find((other) => other.id === id)
    if (summary) this.#announce({ type: 'profile', id, summary })
  }

  #announce(change: ProfileChange): void {
    outsideRecording(() => {
      for (const listener of this.#listeners) contain(CORE, () => listener(change))
    })
  }

  #storeFailed(fault: unknown): void {
    this.#log.warn(`The store failed, so a profile may be lost: ${messageOf(fault)}`)
  }
}

/** An open stream may never end, so what it has done so far is collected, though not saved. */
async function pendingProfile(recording: Recording): Promise<Profile> {
  if (recording.streamed && recording.pending) return (await buildProfile(recording)).profile
  // The URL's secrets are found at once. Those of a large body are not needed here.
  recording.target.findSecrets?.(recording.masker)?.catch(() => {})
  return profileHead(recording, true)
}
