import type { MiddlewareHandler } from 'hono'
import { stepAside } from '../hono/match-result.ts'
import type { ResolvedOptions } from '../options/resolve.ts'
import { CORE, contain } from '../profiler/faults.ts'
import { Profiler } from '../profiler/profiler.ts'
import { runtime } from '../runtime/index.ts'
import { Gateway } from './gateway.ts'

export interface LanternMiddleware extends MiddlewareHandler {
  /** Removes the hooks, ends the sockets and closes the store. A process can exit without it. */
  close(): Promise<void>
}

export function createMiddleware(options: ResolvedOptions): LanternMiddleware {
  let gateway: Gateway | undefined
  let isWaitingToStart = options.enabled
  function start(): void {
    isWaitingToStart = false
    gateway = new Gateway(new Profiler(options))
  }
  if (isWaitingToStart && !runtime.startsAtFirstRequest) start()
  const lantern: MiddlewareHandler = async (c, next) => {
    if (isWaitingToStart) start()
    await (gateway ? gateway.handle(c, next) : next())
    contain(CORE, () => stepAside(c, lantern))
  }
  return Object.assign(lantern, {
    async close() {
      isWaitingToStart = false
      const closing = gateway?.close()
      gateway = undefined
      await closing
    },
  })
}
