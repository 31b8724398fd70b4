import { keepAlive } from '../events/keep-alive.ts'
import { isThenable } from '../events/thenable.ts'
import type { Store } from '../stores/store.ts'
import { outsideRecording } from './current.ts'
import { CORE, contain } from './faults.ts'
import { type Log, messageOf } from './log.ts'
import { PendingRecordings } from './pending-recordings.ts'
import { type Profile, type ProfileChange, type ProfileSummary, summarize } from './profile.ts'
import { buildProfile, profileHead } from './profile-builder.ts'
import type { Recording } from './recording.ts'
import { MessageBudget } from './sockets/budget.ts'

/** How long `get` waits for a response that is still being sent. */
const WAIT_FOR_RESPONSE_MS = 2000
/** How long `get` then waits for the collectors. */
const WAIT_FOR_COLLECTORS_MS = 10_000
/** How long `list` waits for the collectors of requests that have just ended. */
const LIST_WAIT_MS = 200

/** All profiles: those in the store, and those still being recorded. It reports each change. */
export class History {
  readonly messageBudget = new MessageBudget()
  readonly #store: Store
  readonly #log: Log
  readonly #pending = new PendingRecordings()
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
    this.#pending.add(recording)
    this.announceSoon(recording)
  }

  /** Tells the watchers about a request if it is still running in a moment. */
  announceSoon({ id }: Recording): void {
    if (!this.isWatched) return
    this.#pending.throttle(id, (running) =>
      contain(CORE, () => this.announcePending(running), running),
    )
  }

  announcePending(recording: Recording): void {
    const { id } = recording
    if (!this.isWatched || !this.#pending.get(id)) return
    const announce = async (): Promise<void> => {
      const summary = summarize(await pendingProfile(recording))
      // If it was saved meanwhile, the watchers already have a newer summary.
      if (this.#pending.get(id)) this.#announce({ type: 'profile', id, summary })
    }
    contain(CORE, announce, recording)
  }

  save(profile: Profile, bytes: number): void {
    const { id } = profile
    this.#inBackground((store) => store.save(profile, bytes))
    const isFirstSave = this.#pending.remove(id)
    if (!this.isWatched) return
    if (isFirstSave) this.#announce({ type: 'profile', id, summary: summarize(profile) })
    // Only the store knows whether it has been pinned since the first save.
    else this.#inBackground(() => this.#announceStored(id))
  }

  async get(id: string, wait = true): Promise<Profile | undefined> {
    if (wait) {
      await this.#pending.waitFor(id, WAIT_FOR_RESPONSE_MS)
      const isCollecting = this.#pending.get(id)?.pending === false
      if (isCollecting) await this.#pending.waitFor(id, WAIT_FOR_COLLECTORS_MS)
    }
    const running = this.#pending.get(id)
    return running ? pendingProfile(running) : this.#store.get(id)
  }

  async list(): Promise<ProfileSummary[]> {
    const collecting = this.#pending.all().filter(({ pending }) => !pending)
    await Promise.all(collecting.map(({ id }) => this.#pending.waitFor(id, LIST_WAIT_MS)))
    // Read before the store, so that a profile which is saved meanwhile is in at least one list.
    const running = await Promise.all(this.#pending.all().map(pendingProfile))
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
    this.messageBudget.renew()
    this.#announce({ type: 'clear' })
  }

  async flush(): Promise<void> {
    await this.#useStore((store) => store.flush?.())
  }

  async close(): Promise<void> {
    this.#unsubscribe?.()
    await this.flush()
    await this.#store.close?.()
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

  /**
   * For calls that are made on a request's behalf. A failure is only logged, and what the store
   * does, such as its own queries, is not recorded as the request's.
   */
  #useStore(work: (store: Store) => unknown): Promise<unknown> | undefined {
    const warn = (fault: unknown): undefined =>
      void this.#log.warn(`The store failed, so a profile may be lost: ${messageOf(fault)}`)
    try {
      return outsideRecording(() => {
        const result = work(this.#store)
        return isThenable(result) ? Promise.resolve(result).catch(warn) : undefined
      })
    } catch (fault) {
      return warn(fault)
    }
  }

  #inBackground(work: (store: Store) => unknown): void {
    const working = this.#useStore(work)
    if (working) void keepAlive(working)
  }
}

/** An open stream may never end, so what it has done so far is collected, though not saved. */
async function pendingProfile(recording: Recording): Promise<Profile> {
  if (recording.streamed && recording.pending) return (await buildProfile(recording)).profile
  // The head needs only the URL's secrets, which are found at once. The promise is for the body's.
  recording.masker.beginProfile()
  recording.target.findSecrets?.(recording.masker)?.catch(() => {})
  return profileHead(recording, true)
}
