import type { ServiceBus } from './calls/events.ts'
import type { Logger } from './logger.ts'
import type { Registry } from './registry/registry.ts'

/** A broker's private parts, which its HTTP routes, console and queue need too. */
export interface BrokerState {
  readonly registry: Registry
  readonly events: ServiceBus
  readonly logger: Logger
  /** What every class and factory is given, besides its options. */
  readonly dependencies: { broker: object; container?: unknown }
}

export const brokerStates = new WeakMap<object, BrokerState>()

export function stateOf(broker: object, caller: string): BrokerState {
  const state = brokerStates.get(broker)
  if (!state) throw new TypeError(`${caller}() needs the broker that createBroker() returned.`)
  return state
}
