const PER_TYPE = 50
const PER_SOCKET = 100
const ALL_SOCKETS = 200
const REFILL_MS = 2000
/** Failures past those limits have an allowance of their own. */
const FAILURES_PER_SOCKET = 10
const FAILURES_OF_ALL_SOCKETS = 50

/**
 * How many more messages may get a profile. A socket has a limit for each type of message, so that
 * its heartbeats leave room for the rest. All sockets also share an allowance, which refills slowly.
 */
export class MessageBudget {
  #shared = ALL_SOCKETS
  #sharedFailures = FAILURES_OF_ALL_SOCKETS
  #failures = new WeakMap<object, number>()
  #refilledAt = performance.now()
  #used = new WeakMap<object, { total: number; byType: Map<string | undefined, number> }>()

  /** Asked first, so that a message which cannot be recorded is not even parsed. */
  hasRoom(socket: object): boolean {
    const now = performance.now()
    const refill = (now - this.#refilledAt) / REFILL_MS
    this.#shared = Math.min(this.#shared + refill, ALL_SOCKETS)
    this.#sharedFailures = Math.min(this.#sharedFailures + refill, FAILURES_OF_ALL_SOCKETS)
    this.#refilledAt = now
    return this.#shared >= 1 && (this.#used.get(socket)?.total ?? 0) < PER_SOCKET
  }

  /** False if the socket has had its share of this type. */
  take(socket: object, type: string | undefined): boolean {
    const used = this.#used.get(socket) ?? { total: 0, byType: new Map() }
    const ofType = used.byType.get(type) ?? 0
    if (ofType >= PER_TYPE) return false
    this.#used.set(socket, used)
    used.byType.set(type, ofType + 1)
    used.total++
    this.#shared--
    return true
  }

  /** For a message that got no profile, and then failed. False if it is only to be counted. */
  takeFailure(socket: object): boolean {
    const used = this.#failures.get(socket) ?? 0
    if (used >= FAILURES_PER_SOCKET || this.#sharedFailures < 1) return false
    this.#failures.set(socket, used + 1)
    this.#sharedFailures--
    return true
  }

  /** For when the history has been cleared. */
  renew(): void {
    this.#shared = ALL_SOCKETS
    this.#used = new WeakMap()
    this.#sharedFailures = FAILURES_OF_ALL_SOCKETS
    this.#failures = new WeakMap()
  }
}
