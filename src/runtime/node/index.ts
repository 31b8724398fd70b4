// Not the global one, which a test's fake timers would hold back.
import { setImmediate } from 'node:timers'
import type { Context } from 'hono'
import type {
  Connection,
  LiveFeed,
  LiveTransport,
  ResponseParts,
  Runtime,
  SenderTag,
  SocketSupport,
} from '../types.ts'
import { watchNodeSocket } from './app-sockets.ts'
import { nodeBindings } from './bindings.ts'
import { tagClientSockets } from './client-sockets.ts'
import { NodeConnection } from './connection.ts'
import { loadedScripts, openInspector } from './inspector.ts'
import { lightParts } from './light-response.ts'
import { LiveSocket } from './live-socket.ts'
import { memory } from './memory.ts'
import { startSampler } from './sampler.ts'
import { stack } from './stack.ts'
import { watchPromise } from './watch-promise.ts'

/** Node, with @hono/node-server as its HTTP server. */
export class NodeRuntime implements Runtime {
  readonly name: Runtime['name'] = 'Node'
  readonly version: Runtime['version'] = process.versions.node
  readonly defaultStore: Runtime['defaultStore'] = 'file'
  readonly hasFetchChannels: boolean = true
  readonly memory: Runtime['memory'] = memory
  readonly sampler: Runtime['sampler'] = { start: startSampler }
  readonly inspector: Runtime['inspector'] = { open: openInspector, loadedScripts }
  readonly stack: Runtime['stack'] = stack
  readonly sockets: SocketSupport = { watch: watchNodeSocket, watchPromise }
  readonly #due: (() => void)[] = []

  environment(): NodeJS.ProcessEnv {
    return process.env
  }

  nodeEnv(): string | undefined {
    // Written in full, since this is the expression that bundlers replace.
    return process.env.NODE_ENV
  }

  connectionOf(c: Context): Connection | undefined {
    const { incoming, outgoing } = nodeBindings(c)
    return incoming && new NodeConnection(incoming, outgoing)
  }

  responseParts(response: Response): ResponseParts | undefined {
    return lightParts(response)
  }

  tagOutgoingRequests(currentTag: () => SenderTag | undefined): () => void {
    return tagClientSockets(currentTag)
  }

  createLiveTransport(feed: LiveFeed): LiveTransport {
    return new LiveSocket(feed)
  }

  /** The requests of one turn share an immediate, since each would run the async hooks. */
  afterResponse(work: () => void): void {
    if (this.#due.push(work) > 1) return
    setImmediate(() => {
      for (const each of this.#due.splice(0)) each()
    })
  }
}
