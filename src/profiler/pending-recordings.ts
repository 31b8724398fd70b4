import { poll } from '../events/poll.ts'
import { withTimeout } from '../events/timeout.ts'
import { runtime } from '../runtime/index.ts'
import type { Recording } from './recording.ts'

/** The first delay of `throttle`. It doubles each time, so that an open stream grows quiet. */
const FIRST_DELAY_MS = 250
const MAX_DELAY_MS = 2000
/** Beyond this many the oldest is forgotten, so that requests which never end cannot pile up. */
const MAX_PENDING = 2000

/**
 * V8 keeps a Map's deleted entries reachable until its next full garbage collection, which must not
 * move every request into the old generation. So `recording` is cleared on removal. And this is no
 * object literal, which V8 would learn to make in that generation, with the recording that it holds.
 */
class Pending {
  recording: Recording | undefined
  waiters: Set<() => void> | undefined
  timersStarted = 0
  hasTimer = false

  constructor(recording: Recording) {
    this.recording = recording
  }
}

/** The recordings whose profile has not been saved yet. */
export class PendingRecordings {
  readonly #byId = new Map<string, Pending>()

  add(recording: Recording): void {
    if (this.#byId.size >= MAX_PENDING) this.#byId.delete(this.#byId.keys().next().value ?? '')
    this.#byId.set(recording.id, new Pending(recording))
  }

  get(id: string): Recording | undefined {
    return this.#byId.get(id)?.recording
  }

  /** The oldest first. */
  all(): Recording[] {
    return [...this.#byId.values()].flatMap(({ recording }) => recording ?? [])
  }

  /** Wakes those that wait for the recording. Returns false if it was not pending. */
  remove(id: string): boolean {
    const pending = this.#byId.get(id)
    if (!pending) return false
    this.#byId.delete(id)
    pending.recording = undefined
    for (const wake of pending.waiters ?? []) wake()
    return true
  }

  /** Resolves once the recording has been removed, or after `timeoutMs`. */
  async waitFor(id: string, timeoutMs: number): Promise<void> {
    const pending = this.#byId.get(id)
    if (!pending) return
    if (runtime.isolatesRequests) return poll(() => !this.#byId.has(id), timeoutMs)
    let wake = (): void => {}
    const removed = new Promise<void>((resolve) => {
      wake = resolve
    })
    pending.waiters ??= new Set()
    pending.waiters.add(wake)
    await withTimeout(removed, timeoutMs, () => pending.waiters?.delete(wake))
  }

  /** Calls `callback` after a delay, if the recording is still pending. Calls until then are dropped. */
  throttle(id: string, callback: (recording: Recording) => void): void {
    const pending = this.#byId.get(id)
    if (!pending || pending.hasTimer) return
    pending.hasTimer = true
    const delayMs = Math.min(FIRST_DELAY_MS * 2 ** pending.timersStarted++, MAX_DELAY_MS)
    setTimeout(() => {
      pending.hasTimer = false
      if (pending.recording) callback(pending.recording)
    }, delayMs).unref()
  }
}
