import type { Context } from 'hono'
import type { LiveFeed, LiveTransport } from '../types.ts'

declare const WebSocketPair: new () => [client: WebSocket, server: WebSocket & { accept(): void }]

const DRAIN_MS = 25
/** A socket whose request was ended without a `close` event is given up after this many. */
const MAX_BACKLOG = 2000

/**
 * Sends the live feed over a websocket. A Worker may write to a socket only from the request that
 * opened it, so other requests leave their messages in a list, which that request's timer empties.
 */
export class LiveSocket implements LiveTransport {
  readonly kind = 'socket'
  readonly #feed: LiveFeed
  /** For each open socket, the function that unsubscribes it. Its own timer then closes it. */
  readonly #open = new Set<() => void>()

  constructor(feed: LiveFeed) {
    this.#feed = feed
  }

  attach(): boolean {
    return true
  }

  async isAvailable(): Promise<boolean> {
    return true
  }

  answer(c: Context): Response | undefined {
    if (c.req.header('upgrade')?.toLowerCase() !== 'websocket') return undefined
    const { 0: client, 1: server } = new WebSocketPair()
    server.accept()
    const backlog: string[] = []
    const unsubscribe = this.#feed.subscribe((message) => {
      if (backlog.push(message) > MAX_BACKLOG) leave()
    })
    const leave = (): void => {
      this.#open.delete(leave)
      unsubscribe()
    }
    this.#open.add(leave)
    server.addEventListener('close', leave)
    server.addEventListener('error', leave)
    const timer = setInterval(() => {
      try {
        if (this.#open.has(leave)) {
          for (const message of backlog.splice(0)) server.send(message)
        } else {
          clearInterval(timer)
          server.close(1001)
        }
      } catch {
        // The browser has gone.
        leave()
      }
    }, DRAIN_MS)
    return new Response(null, { status: 101, webSocket: client } as ResponseInit)
  }

  disconnect(): void {
    for (const leave of this.#open) leave()
  }
}
