import type { IncomingMessage } from 'node:http'
import { createRequire } from 'node:module'
import type { Socket } from 'node:net'
import { type Context, Hono } from 'hono'
import type { WebSocket, WebSocketServer } from 'ws'
import { outsideRecording } from '../../profiler/current.ts'
import type { LiveFeed, LiveTransport } from '../types.ts'
import { nodeBindings, serverOf } from './bindings.ts'
import { type Claim, hookUpgrades, type UpgradeHandler } from './upgrade-hook.ts'

const MAX_INPUT_BYTES = 1024
const MAX_BACKLOG_BYTES = 1024 * 1024

/** Sends the live feed to every connected browser, over a websocket on the app's own server. */
export class LiveSocket implements LiveTransport, UpgradeHandler {
  readonly kind = 'socket'
  readonly #feed: LiveFeed
  readonly #clients = new Set<WebSocket>()
  /** An upgrade passes no middleware, so an app of our own makes the context to check access on. */
  readonly #accessCheck = new Hono()
  #server: Promise<WebSocketServer | undefined> | undefined
  #unsubscribe: (() => void) | undefined

  constructor(feed: LiveFeed) {
    this.#feed = feed
    this.#accessCheck.get('*', async (c) => c.body(null, (await feed.admits(c)) ? 204 : 403))
  }

  attach(c: Context, path: string): boolean {
    const { incoming } = nodeBindings(c)
    const server = incoming?.httpVersionMajor === 1 ? serverOf(incoming) : undefined
    if (typeof server?.emit !== 'function') return false
    hookUpgrades(server, path, this)
    return true
  }

  /** False where `ws` cannot load, as in an ES module bundle with no `require`. Browsers then poll. */
  async isAvailable(): Promise<boolean> {
    return (await this.#load()) !== undefined
  }

  async upgrade(incoming: IncomingMessage, claim: Claim): Promise<boolean> {
    const headers = new Headers()
    for (let at = 0; at < incoming.rawHeaders.length; at += 2) {
      headers.append(incoming.rawHeaders[at] ?? '', incoming.rawHeaders[at + 1] ?? '')
    }
    const scheme = 'encrypted' in incoming.socket ? 'https' : 'http'
    const request = new Request(`${scheme}://${incoming.headers.host}${incoming.url}`, { headers })
    if ((await this.#accessCheck.fetch(request, { incoming })).status !== 204) return false
    const server = await this.#load()
    if (!server || serverOf(incoming)?.listening === false) return false
    const { socket, head } = claim()
    ;(socket as Socket).unref()
    outsideRecording(() =>
      server.handleUpgrade(incoming, socket, head, (client) => this.#add(client)),
    )
    return true
  }

  disconnect(): void {
    for (const client of this.#clients) client.terminate()
  }

  #load(): Promise<WebSocketServer | undefined> {
    this.#server ??= import('ws')
      // HonoX has Vite run every package as an ES module, which `ws` is not.
      .catch((): typeof import('ws') => createRequire(import.meta.url)('ws'))
      .then(
        ({ WebSocketServer }) =>
          new WebSocketServer({
            noServer: true,
            clientTracking: false,
            maxPayload: MAX_INPUT_BYTES,
          }),
      )
      .catch(() => undefined)
    return this.#server
  }

  #add(client: WebSocket): void {
    this.#clients.add(client)
    // After an error `ws` sends a close frame, and then keeps a timer running for the answer.
    client.on('error', () => setImmediate(() => client.terminate()))
    client.on('close', () => {
      this.#clients.delete(client)
      if (this.#clients.size > 0) return
      this.#unsubscribe?.()
      this.#unsubscribe = undefined
    })
    this.#unsubscribe ??= this.#feed.subscribe((message) => this.#send(message))
  }

  #send(message: string): void {
    for (const client of this.#clients) {
      if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate()
      else client.send(message)
    }
  }
}
