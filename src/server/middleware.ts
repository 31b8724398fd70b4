import type { MiddlewareHandler } from 'hono'
import { STEPS_ASIDE, stepAside } from '../hono/step-aside.ts'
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
    const proceed = (): Promise<void> => {
      contain(CORE, () => stepAside(c))
      return next()
    }
    await (gateway ? gateway.handle(c, proceed) : proceed())
  }
  return Object.assign(lantern, {
    [STEPS_ASIDE]: true,
    async close() {
      isWaitingToStart = false
      const closing = gateway?.close()
      gateway = undefined
      await closing
    },
  })
}
