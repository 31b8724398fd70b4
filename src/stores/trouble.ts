import { Log, messageOf } from '../profiler/log.ts'
import type { Unreadable } from './record.ts'

/** What a store says on the console: one line for each kind of trouble. */
export class Trouble {
  readonly #log = new Log()
  readonly #place: () => string
  #failing = false

  /** `place` names where the profiles are kept, with no password. */
  constructor(place: () => string) {
    this.#place = place
  }

  failed(fault: unknown): void {
    if (this.#failing) return
    this.#failing = true
    this.#warn(
      (place) =>
        `Profiles can't be kept in ${place}, so new ones wait in memory. ${messageOf(fault)}`,
    )
  }

  recovered(): void {
    this.#failing = false
  }

  overflowed(): void {
    if (this.#failing) return
    this.#warn((place) => `Profiles come faster than ${place} takes them, so old ones are dropped.`)
  }

  skipped(reason: Unreadable): void {
    this.#warn((place) =>
      reason === 'newer'
        ? `Some profiles in ${place} are from a newer hono-lantern, and are left alone. Upgrade to open them.`
        : `A damaged profile in ${place} was skipped. The others are intact.`,
    )
  }

  /** It runs behind the requests, where a throw, as from a replaced console, ends the process. */
  #warn(line: (place: string) => string): void {
    try {
      this.#log.warn(line(this.#place()))
    } catch {
      // There is nowhere left to report it.
    }
  }
}
