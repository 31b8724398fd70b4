import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Context } from 'hono'

interface NodeBindings {
  incoming?: IncomingMessage | undefined
  outgoing?: ServerResponse | undefined
}

/** What @hono/node-server hands the app; empty under `app.request()` and on other hosts. */
export function nodeBindings(c: Context): NodeBindings {
  const bindings: NodeBindings | undefined = c.env?.server?.incoming ? c.env.server : c.env
  return typeof bindings?.incoming?.on === 'function' ? bindings : {}
}

/** The server that a request came through. Node sets this on sockets, but does not document it. */
export function serverOf({ socket }: IncomingMessage): Server | undefined {
  return (socket as unknown as { server?: Server } | undefined)?.server
}
