import type { ServiceBus } from './calls/events.ts'
import type { Logger } from './calls/logging.ts'
import type { Registry } from './registry/registry.ts'

/** The inside of a broker, which its routes, console and queue share. */
export interface Runtime {
  readonly registry: Registry
  readonly events: ServiceBus
  readonly logger: Logger
  /** What every class and factory is given, besides its options. */
  readonly dependencies: { broker: object; container?: unknown }
}

export const runtimes = new WeakMap<object, Runtime>()

export function runtimeOf(broker: object, caller: string): Runtime {
  const runtime = runtimes.get(broker)
  if (!runtime) throw new TypeError(`${caller}() needs the broker that createBroker() returned.`)
  return runtime
}
