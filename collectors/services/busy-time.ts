/** The time during which at least one of some calls was running, however they overlap. */
export class BusyTime {
  #running = 0
  #since = 0
  #totalMs = 0

  enter(nowMs: number): void {
    if (this.#running++ === 0) this.#since = nowMs
  }

  leave(nowMs: number): void {
    if (--this.#running === 0) this.#totalMs += nowMs - this.#since
  }

  until(nowMs: number): number {
    return this.#totalMs + (this.#running > 0 ? nowMs - this.#since : 0)
  }
}
