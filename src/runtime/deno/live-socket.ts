import type { Context } from 'hono'
import type { LiveFeed, LiveTransport } from '../types.ts'
import { serveInfoOf } from './connection.ts'

declare const Deno: {
  upgradeWebSocket(request: Request): { socket: WebSocket; response: Response }
}

const MAX_BACKLOG_BYTES = 1024 * 1024

/** Sends the live feed over websockets, which any handler of `Deno.serve` can open. */
export class DenoLiveSocket implements LiveTransport {
  readonly kind = 'socket'
  readonly #feed: LiveFeed
  readonly #clients = new Set<WebSocket>()

  constructor(feed: LiveFeed) {
    this.#feed = feed
  }

  attach(c: Context): boolean {
    return serveInfoOf(c) !== undefined
  }

  async isAvailable(): Promise<boolean> {
    return true
  }

  answer(c: Context): Response | undefined {
    try {
      const { socket, response } = Deno.upgradeWebSocket(c.req.raw)
      socket.onopen = () => this.#add(socket)
      return response
    } catch {
      // It is no handshake, or the app has copied the request.
      return undefined
    }
  }

  disconnect(): void {
    for (const client of this.#clients) client.close()
  }

  #add(client: WebSocket): void {
    this.#clients.add(client)
    const unsubscribe = this.#feed.subscribe((message) => {
      if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.close()
      else if (client.readyState === WebSocket.OPEN) client.send(message)
    })
    client.onclose = () => {
      this.#clients.delete(client)
      unsubscribe()
    }
  }
}
