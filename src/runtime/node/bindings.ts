import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Context } from 'hono'

export interface NodeBindings {
  incoming?: IncomingMessage | undefined
  outgoing?: ServerResponse | undefined
}

/** What @hono/node-server hands the app; empty under `app.request()` and on other hosts. */
export function nodeBindings(c: Context): NodeBindings {
  const bindings: NodeBindings | undefined = c.env?.server?.incoming ? c.env.server : c.env
  return typeof bindings?.incoming?.on === 'function' ? bindings : {}
}
