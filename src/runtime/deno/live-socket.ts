import type { Context } from 'hono'
import type { LiveFeed, LiveTransport } from '../types.ts'
import { serveInfoOf } from './connection.ts'

declare const Deno: {
  serve(...args: unknown[]): { finished: Promise<void> }
  upgradeWebSocket(request: Request): { socket: WebSocket; response: Response }
}

const MAX_BACKLOG_BYTES = 1024 * 1024

/** Tells when a server that is started from now on has shut down. Returns its undo. */
function onShutdown(listener: () => void): () => void {
  const original = Deno.serve
  function serve(this: unknown, ...args: unknown[]): ReturnType<typeof original> {
    const server = original.apply(this, args)
    server?.finished?.then(listener, listener)
    return server
  }
  Reflect.set(Deno, 'serve', serve)
  return () => Deno.serve === serve && Reflect.set(Deno, 'serve', original)
}

/** Sends the live feed over websockets, which any handler of `Deno.serve` can open. */
export class DenoLiveSocket implements LiveTransport {
  readonly kind = 'socket'
  readonly #feed: LiveFeed
  readonly #clients = new Set<WebSocket>()
  /** An open socket outlives its server, and would keep the process running. */
  readonly #unhook = onShutdown(() => this.#closeClients())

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
    this.#unhook()
    this.#closeClients()
  }

  #closeClients(): void {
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
