import type { Context } from 'hono'
import { processWide } from '../../events/process-wide.ts'
import { fetchSenderOf } from '../fetch-senders.ts'
import type { Connection, SenderTag } from '../types.ts'

interface Address {
  address: string
  port: number
}

export interface BunServer {
  readonly port: number | undefined
  /** A path, for a Unix socket. */
  readonly address: Address | string | null
  requestIP(request: Request): Address | null
  timeout(request: Request, seconds: number): void
  stop(...args: unknown[]): unknown
}

export const stoppedServers = processWide('bun.stopped', () => new WeakSet<BunServer>())

/** Bun hands the app its server, which some apps pass on as `{ server }`. */
export function serverOf({ env }: Context): BunServer | undefined {
  return [env, env?.server].find((each) => typeof each?.requestIP === 'function')
}

export class BunConnection implements Connection {
  readonly peerAddress: string | undefined
  readonly refusal: string | undefined
  readonly dropsUnreadBody = true
  readonly #server: BunServer
  readonly #request: Request
  /** Bun knows it only for the very `Request` that it made. */
  readonly #peer: Address | null

  constructor(server: BunServer, request: Request) {
    this.#server = server
    this.#request = request
    this.#peer = server.requestIP(request)
    this.peerAddress = this.#peer?.address
    if (this.#peer || typeof server.address === 'string') return
    // Whoever reaches a server on loopback is on loopback. Otherwise it could be anyone.
    const listening = server.address?.address ?? ''
    const isLoopback = listening === '::1' || listening.startsWith('127.')
    this.peerAddress = isLoopback ? listening : 'unknown'
    if (isLoopback) return
    this.refusal =
      "Bun does not tell where a copied Request came from. Pass the original to app.fetch, or serve with hostname: '127.0.0.1'"
  }

  get sender(): SenderTag | undefined {
    return fetchSenderOf(this.#request, this.#peer?.port)
  }

  get isServerClosing(): boolean {
    return stoppedServers.has(this.#server)
  }

  /** A request with no peer was made by the app, and not by the network. */
  isSameRequest(other: Connection | undefined): boolean {
    return !this.#peer || (other instanceof BunConnection && other.#request === this.#request)
  }
}
