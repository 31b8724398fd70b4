import type { Context } from 'hono'
import { tagFetches } from '../fetch-senders.ts'
import { mappedStack } from '../mapped-stack.ts'
import { NodeRuntime } from '../node/index.ts'
import { memory } from '../node/memory.ts'
import type { Connection, LiveFeed, LiveTransport, SenderTag } from '../types.ts'
import { watchDenoSocket } from './app-sockets.ts'
import { cloneRequest } from './clone-request.ts'
import { DenoConnection, serveInfoOf } from './connection.ts'
import { DenoLiveSocket } from './live-socket.ts'
import { isGranted, mayReadNodeEnv, permissionAdvice } from './permissions.ts'

/** Deno, with `Deno.serve` as its HTTP server. What it imitates of Node is used as it is. */
export class DenoRuntime extends NodeRuntime {
  override readonly name = 'Deno'
  override readonly version = process.versions.deno
  override readonly defaultStore =
    isGranted({ name: 'read' }) && isGranted({ name: 'write' }) ? 'file' : 'memory'
  readonly addsNoContentType = true
  readonly watcherPreventsExit = true
  readonly requiresEsModules = true
  override readonly hasFetchChannels = false
  // Reading /proc, as on Node, would need every permission.
  override readonly memory = { heap: memory.heap, rss: () => process.memoryUsage.rss() }
  override readonly stack = mappedStack
  override readonly sampler = {
    unavailable:
      "Lantern cannot sample one request on Deno. Start it with --inspect, and record in Chrome's DevTools.",
  }
  override readonly inspector = { unavailable: "Deno's inspector answers too late to be used." }
  override readonly sockets = { watch: watchDenoSocket }
  readonly advice = permissionAdvice
  readonly cloneRequest = cloneRequest

  mayRead(path: string): boolean {
    return isGranted({ name: 'read', path })
  }

  override environment(): NodeJS.ProcessEnv {
    if (isGranted({ name: 'env' })) return process.env
    return mayReadNodeEnv() ? { NODE_ENV: process.env.NODE_ENV } : {}
  }

  override nodeEnv(): string | undefined {
    return mayReadNodeEnv() ? super.nodeEnv() : undefined
  }

  override connectionOf(c: Context): Connection | undefined {
    const info = serveInfoOf(c)
    return info ? new DenoConnection(info, c.req.raw) : super.connectionOf(c)
  }

  override tagOutgoingRequests(currentTag: () => SenderTag | undefined): () => void {
    return tagFetches(currentTag)
  }

  override createLiveTransport(feed: LiveFeed): LiveTransport {
    return new DenoLiveSocket(feed)
  }
}
