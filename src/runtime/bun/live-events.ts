import type { Context } from 'hono'
import { processWide } from '../../events/process-wide.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { EventStream } from '../event-stream.ts'
import type { LiveTransport } from '../types.ts'
import { type BunServer, serverOf, stoppedServers } from './connection.ts'

const MAX_PATHS = 200

/** For each server, the transport of each path. It outlives the reloads of `bun --hot`. */
const attached = processWide('bun.live', () => new WeakMap<BunServer, Map<string, LiveTransport>>())

/** `server.stop()` waits for every response to end, and ours never would. */
function endOnStop(server: BunServer): Map<string, LiveTransport> {
  const transports = new Map<string, LiveTransport>()
  attached.set(server, transports)
  const original = server.stop
  function stop(...args: unknown[]): unknown {
    stoppedServers.add(server)
    for (const transport of transports.values()) contain(CORE, () => transport.disconnect())
    return original.apply(server, args)
  }
  Reflect.defineProperty(server, 'stop', { value: stop, writable: true, configurable: true })
  return transports
}

/** A websocket on Bun needs a handler in the app's own `Bun.serve` options, so events are sent. */
export class LiveEvents extends EventStream {
  override attach(c: Context, path: string): boolean {
    const server = serverOf(c)
    if (!server || stoppedServers.has(server)) return false
    const transports = attached.get(server) ?? endOnStop(server)
    const previous = transports.get(path)
    if (previous === this) return true
    // Its browsers reconnect, to the Lantern that a reload has made.
    previous?.disconnect()
    if (transports.size >= MAX_PATHS) transports.delete(transports.keys().next().value ?? '')
    transports.set(path, this)
    return true
  }

  override answer(c: Context): Response {
    // Bun closes a connection that has been quiet for ten seconds.
    serverOf(c)?.timeout(c.req.raw, 0)
    return super.answer(c)
  }
}
