import { BusEvent, EventBus, type Listener } from '../../events/bus.ts'
import type { Command } from '../command.ts'
import type { Logger } from '../logger.ts'
import type { CallContext } from '../registry/contexts.ts'
import type { Responses } from './responses.ts'

export type EventDetails = Pick<ServiceEvent, 'response' | 'responses' | 'error' | 'job'>

/** What a listener on `broker.events` is given. */
export class ServiceEvent extends BusEvent {
  readonly name: string
  readonly service: string
  readonly operation: string
  /** An `init` listener may change or replace them. */
  args: unknown[]
  readonly context: CallContext
  readonly identity: unknown
  /** In `post`: what the method returned. */
  declare readonly response?: unknown
  /** In `final`, if the call succeeded. */
  declare readonly responses?: Responses
  /** In `final`, if the call failed, and in `failed`. */
  declare readonly error?: unknown
  /** In `failed`: the queued job that has run out of attempts. */
  declare readonly job?: { id: string; attempts: number }

  constructor(name: string, command: Command, details?: EventDetails) {
    super()
    this.name = name
    this.service = command.service
    this.operation = command.operation
    this.args = command.args as unknown[]
    this.context = command.context
    this.identity = command.identity
    Object.assign(this, details)
  }
}

export interface ServiceEvents {
  /**
   * Attaches a listener, and returns the function that detaches it. The highest priority runs
   * first. `*` stands for any one segment, or alone for every event.
   */
  on(name: string, listener: Listener<ServiceEvent>, priority?: number): () => void
}

/**
 * The broker's event bus. `hasListeners` counts only the app's listeners, whereas the inherited
 * `idle` also turns false when the profiler is watching.
 */
export class ServiceBus extends EventBus<ServiceEvent> {
  readonly #attached = new Set<() => void>()
  readonly #logger: Logger

  constructor(logger: Logger) {
    super('broker')
    this.#logger = logger
  }

  get hasListeners(): boolean {
    return this.#attached.size > 0
  }

  override on(name: string, listener: Listener<ServiceEvent>, priority = 1): () => void {
    const detach = this.subscribe(name, { listener, priority }, this.on)
    this.#attached.add(detach)
    // Warn of a pattern that can never match: if it is an access check, every call gets through.
    if (/^(init|final|failed)(\.|$)/i.test(name) && name.split('.').length !== 3) {
      const stage = name.split('.')[0]
      const message = `"${name}" matches no ${stage} event, since "*" stands for one segment. Write "${stage}.<service>.<operation>", such as "${stage}.*.*".`
      this.#logger.warn({ event: name }, message)
    }
    return () => {
      this.#attached.delete(detach)
      detach()
    }
  }
}

/** Always three segments, so that a guard on `init.*.*` sees every call. */
export function eventName(stage: string, { service, operation }: Command): string {
  return `${stage}.${service}.${operation.replaceAll('.', '-')}`.toLowerCase()
}
