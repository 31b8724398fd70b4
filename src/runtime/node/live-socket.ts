import type { IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import { Hono } from 'hono'
import type { WebSocket, WebSocketServer } from 'ws'
import { outsideRecording } from '../../profiler/current.ts'
import type { History } from '../../profiler/history.ts'
import type { Claim, UpgradeHandler } from './upgrade-hook.ts'
import type { AccessGuard } from '../../server/access/guard.ts'

const MAX_INPUT_BYTES = 1024
const MAX_BACKLOG_BYTES = 1024 * 1024

/** The live feed: one JSON message to every connected browser for each change. */
export class LiveSocket implements UpgradeHandler {
  readonly #history: History
  readonly #clients = new Set<WebSocket>()
  /** An upgrade passes no middleware, so the guard gets its context from an app of our own. */
  readonly #gate = new Hono()
  #server: Promise<WebSocketServer | undefined> | undefined
  #unwatch: (() => void) | undefined

  constructor(history: History, guard: AccessGuard) {
    this.#history = history
    this.#gate.get('*', async (c) =>
      c.body(null, (await guard.admits(c)) && guard.admitsOrigin(c) ? 204 : 403),
    )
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
    if ((await this.#gate.fetch(request, { incoming })).status !== 204) return false
    const server = await this.#load()
    const { server: host } = incoming.socket as { server?: { listening: boolean } }
    if (!server || host?.listening === false) return false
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
    // `ws` has sent its close frame by then. It would wait for the answer on a timer.
    client.on('error', () => setImmediate(() => client.terminate()))
    client.on('close', () => {
      this.#clients.delete(client)
      if (this.#clients.size > 0) return
      this.#unwatch?.()
      this.#unwatch = undefined
    })
    this.#unwatch ??= this.#history.watch((change) => this.#send(JSON.stringify(change)))
  }

  #send(message: string): void {
    for (const client of this.#clients) {
      if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate()
      else client.send(message)
    }
  }
}
