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
    this.#log.warn(
      `Profiles can't be kept in ${this.#place()}, so new ones wait in memory. ${messageOf(fault)}`,
    )
  }

  recovered(): void {
    this.#failing = false
  }

  overflowed(): void {
    if (this.#failing) return
    this.#log.warn(
      `Profiles come faster than ${this.#place()} takes them, so old ones are dropped.`,
    )
  }

  skipped(reason: Unreadable): void {
    this.#log.warn(
      reason === 'newer'
        ? `Some profiles in ${this.#place()} are from a newer hono-lantern, and are left alone. Upgrade to open them.`
        : `A damaged profile in ${this.#place()} was skipped. The others are intact.`,
    )
  }
}
