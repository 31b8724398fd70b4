const PER_TYPE = 50
const PER_SOCKET = 100
const ALL_SOCKETS = 200
const REFILL_MS = 2000

/**
 * How many more messages may get a profile. A socket has a limit for each type of message, so that
 * its heartbeats leave room for the rest. All sockets also share an allowance, which refills slowly.
 */
export class MessageBudget {
  #shared = ALL_SOCKETS
  #refilledAt = performance.now()
  #used = new WeakMap<object, { total: number; byType: Map<string | undefined, number> }>()

  /** Asked first, so that a message which cannot be recorded is not even parsed. */
  hasRoom(socket: object): boolean {
    const now = performance.now()
    this.#shared = Math.min(this.#shared + (now - this.#refilledAt) / REFILL_MS, ALL_SOCKETS)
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

  /** For when the history has been cleared. */
  renew(): void {
    this.#shared = ALL_SOCKETS
    this.#used = new WeakMap()
  }
}
