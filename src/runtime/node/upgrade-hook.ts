import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { CORE, contain } from '../../profiler/faults.ts'

/** Takes the connection over. Until this is called, the app can still have it. */
export type Claim = () => { socket: Duplex; head: Buffer }

export interface UpgradeHandler {
  /** Resolves to false to leave the request to the app, as if Lantern were absent. */
  upgrade(request: IncomingMessage, claim: Claim): Promise<boolean>
  /** Ends the open sockets: the server is closing, or a reloaded Lantern has taken the path. */
  disconnect(): void
}

const HANDLERS = Symbol.for('hono-lantern.upgrade-handlers')
const MAX_PATHS = 200

type Hooked = Server & { [HANDLERS]?: Map<string, UpgradeHandler> }

/**
 * Sends websocket upgrades for one path to `handler`. It adds no `upgrade` listener: a second one
 * clashes with the app's, and a first one would change how Node treats `Upgrade: h2c`. So the
 * server's `emit` is wrapped, once, however often Lantern is created or reloaded.
 */
export function hookUpgrades(server: Hooked, path: string, handler: UpgradeHandler): void {
  server[HANDLERS] ??= install(server)
  const handlers = server[HANDLERS]
  const previous = handlers.get(path)
  if (previous === handler) return
  previous?.disconnect()
  if (handlers.size >= MAX_PATHS) handlers.delete(handlers.keys().next().value ?? '')
  handlers.set(path, handler)
}

function install(server: Server): Map<string, UpgradeHandler> {
  const handlers = new Map<string, UpgradeHandler>()
  const { emit, close } = server
  server.emit = function (this: Server, event: string, ...args: unknown[]): boolean {
    const passOn = (): boolean => Reflect.apply(emit, this, [event, ...args])
    if (event !== 'upgrade' && event !== 'request') return passOn()
    const request = args[0] as IncomingMessage
    const wantsSocket = request.headers?.upgrade?.toLowerCase() === 'websocket'
    const handler = wantsSocket && handlers.get(request.url?.split('?')[0] ?? '')
    if (!handler) return passOn()
    const { socket } = request
    socket.on('error', ignore)
    const claim: Claim = () => {
      if (event === 'upgrade') return { socket, head: args[2] as Buffer }
      return takeFromParser(request, args[1] as ServerResponse)
    }
    // The app's listeners run outside the promise, so that one which throws crashes as it would.
    const leave = (): void => queueMicrotask(passOn)
    const upgrade = async (): Promise<boolean> => handler.upgrade(request, claim)
    upgrade().then((taken) => taken || leave(), leave)
    return true
  }
  // An upgraded connection is never idle, so it would hold `close` up for ever.
  server.close = function (this: Server, ...args) {
    for (const handler of handlers.values()) contain(CORE, () => handler.disconnect())
    return close.apply(this, args)
  }
  return handlers
}

/** With no `upgrade` listener, Node treats the handshake as an ordinary request. */
function takeFromParser({ socket }: IncomingMessage, response: ServerResponse): ReturnType<Claim> {
  response.detachSocket(socket)
  // The HTTP parser reads through these. It lets go of the socket once another reader is added.
  socket.removeAllListeners('data')
  socket.removeAllListeners('error').on('error', ignore)
  return { socket, head: Buffer.alloc(0) }
}

function ignore(): void {}
