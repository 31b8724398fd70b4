import type { Context } from 'hono'
import { tagFetches } from '../fetch-senders.ts'
import { mappedStack } from '../mapped-stack.ts'
import { NodeRuntime } from '../node/index.ts'
import { closeRss, readRss } from '../node/rss.ts'
import { sharedReading } from '../reading.ts'
import type { Connection, LiveFeed, LiveTransport, Memory, SenderTag } from '../types.ts'
import { watchBunSocket } from './app-sockets.ts'
import { BunConnection, serverOf } from './connection.ts'
import { LiveEvents } from './live-events.ts'
import { peekNativeBody, peekRequestBody } from './native-body.ts'

/** It changes only as garbage is collected. */
const heapUsed = sharedReading(() => process.memoryUsage().heapUsed)

/** JavaScriptCore has no heap limit, and does not announce its collections. */
const memory: Memory = {
  heap: () => ({ used: heapUsed() }),
  rss: readRss,
  watch: () => closeRss,
}

/** Asking Bun for a request's peer is slow, and several steps need it. */
const connections = new WeakMap<Request, Connection>()

/** Bun, with `Bun.serve` as its HTTP server. What it imitates of Node is used as it is. */
export class BunRuntime extends NodeRuntime {
  override readonly name = 'Bun'
  override readonly version = process.versions.bun
  readonly requiresEsModules = true
  override readonly hasFetchChannels = false
  readonly readsEmptyJsonAsNull = true
  override readonly memory = memory
  override readonly stack = { ...mappedStack, hidesAwait: true, followsOnlyAwait: true }
  override readonly sampler = {
    unavailable:
      'Lantern cannot sample one request on Bun. For the whole process, start it with bun --cpu-prof.',
  }
  override readonly inspector = { unavailable: "Bun does not have V8's inspector." }
  override readonly sockets = { watch: watchBunSocket }
  readonly peekNativeBody = peekNativeBody
  readonly peekRequestBody = peekRequestBody

  override connectionOf(c: Context): Connection | undefined {
    const server = serverOf(c)
    if (!server) return super.connectionOf(c)
    let connection = connections.get(c.req.raw)
    if (!connection) {
      connection = new BunConnection(server, c.req.raw)
      connections.set(c.req.raw, connection)
    }
    return connection
  }

  override tagOutgoingRequests(currentTag: () => SenderTag | undefined): () => void {
    return tagFetches(currentTag)
  }

  override createLiveTransport(feed: LiveFeed): LiveTransport {
    return new LiveEvents(feed)
  }
}
