import { Log, messageOf } from '../profiler/log.ts'
import type { Unreadable } from './record.ts'

/** What a store says on the console: one line for each kind of problem. */
export class StoreLog {
  readonly #log = new Log()
  readonly #location: () => string
  #failing = false

  /** `location` names where the profiles are kept, with no password. */
  constructor(location: () => string) {
    this.#location = location
  }

  failed(fault: unknown): void {
    if (this.#failing) return
    this.#failing = true
    this.#warn(
      (location) =>
        `Profiles can't be kept in ${location}, so new ones wait in memory. ${messageOf(fault)}`,
    )
  }

  recovered(): void {
    this.#failing = false
  }

  overflowed(): void {
    if (this.#failing) return
    this.#warn(
      (location) => `Profiles come faster than ${location} takes them, so old ones are dropped.`,
    )
  }

  skipped(reason: Unreadable): void {
    this.#warn((location) =>
      reason === 'newer'
        ? `Some profiles in ${location} are from a newer hono-lantern, and are left alone. Upgrade to open them.`
        : `A damaged profile in ${location} was skipped. The others still open.`,
    )
  }

  /** It is called from background work, where an uncaught error would end the process. */
  #warn(line: (location: string) => string): void {
    try {
      this.#log.warn(line(this.#location()))
    } catch {
      // There is nowhere left to report it.
    }
  }
}
