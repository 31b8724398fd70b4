import type { MiddlewareHandler } from 'hono'
import type { ResolvedOptions } from '../options/resolve.ts'
import { Profiler } from '../profiler/profiler.ts'
import { Gateway } from './gateway.ts'

export interface LanternMiddleware extends MiddlewareHandler {
  /** Removes the hooks, ends the sockets and closes the store. A process can exit without it. */
  close(): Promise<void>
}

export function createMiddleware(options: ResolvedOptions): LanternMiddleware {
  let gateway = options.enabled ? new Gateway(new Profiler(options)) : undefined
  const lantern: MiddlewareHandler = async (c, next) => {
    await (gateway ? gateway.handle(c, next) : next())
  }
  return Object.assign(lantern, {
    async close() {
      const closing = gateway?.close()
      gateway = undefined
      await closing
    },
  })
}
