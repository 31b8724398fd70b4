/** Calls of `scope.update()` within this time are collected together. */
const SHORTEST_GAP_MS = 25
const GROWTH = 1.5
/** A large profile waits longer: 2 ms for each kilobyte that it last took. */
const BYTES_PER_MS = 500
const MAX_UPDATES = 24
const MAX_BYTES = 4 * 1024 * 1024

/**
 * When a finished request's profile is saved again. A timer that the request started can go on for
 * ever, so the gaps grow, and after a number of saves or bytes the recording is closed.
 */
export class UpdateSchedule {
  /** A save is under way, or its timer is set. */
  busy = true
  /** Something has happened since the last save began. */
  stale = false
  /** Starts at -1, since the first save is not an update. */
  #updates = -1
  #updatedBytes = 0
  #notBefore = 0

  /** Whether the next save reaches a limit, so that the recording closes with it. */
  get isLastUpdate(): boolean {
    return this.#updates + 1 >= MAX_UPDATES || this.#updatedBytes >= MAX_BYTES
  }

  delayMs(): number {
    return Math.max(this.#notBefore - performance.now(), SHORTEST_GAP_MS)
  }

  saved(bytes: number): void {
    this.busy = false
    if (++this.#updates === 0) return
    this.#updatedBytes += bytes
    const gapMs = Math.max(SHORTEST_GAP_MS * GROWTH ** this.#updates, bytes / BYTES_PER_MS)
    this.#notBefore = performance.now() + gapMs
  }
}
