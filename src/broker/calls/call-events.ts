import type { ActiveScope } from '../command.ts'
import type { Operation } from '../registry/operations.ts'
import { type EventDetails, eventName, type ServiceBus, ServiceEvent } from './events.ts'

/** Resolves once an event's listeners have run. */
export type PendingEvent = Promise<{ event: ServiceEvent; vetoed: boolean }>

const isVeto = (result: unknown): result is false => result === false

/** Fires the events of one call: `init`, `final`, and its operation's triggers. */
export class CallEvents {
  readonly #bus: ServiceBus
  readonly #scope: ActiveScope

  constructor(bus: ServiceBus, scope: ActiveScope) {
    this.#bus = bus
    this.#scope = scope
  }

  /** Returns `undefined` if there is no listener to wait for. */
  fireStage(stage: 'init' | 'final', details?: EventDetails): PendingEvent | undefined {
    return this.#fire(eventName(stage, this.#scope.command), details, stage === 'init')
  }

  async fireTriggers(
    operation: Operation,
    stage: 'pre' | 'post',
    details?: EventDetails,
  ): Promise<void> {
    const { command } = this.#scope
    for (const { type, name } of operation.triggers) {
      if (type !== stage) continue
      const customName = name?.replaceAll('<service>', () => command.service).toLowerCase()
      await this.#fire(customName || eventName(stage, command), details)
    }
  }

  #fire(name: string, details?: EventDetails, canVeto = false): PendingEvent | undefined {
    const { command, observer } = this.#scope
    observer?.event(name)
    if (this.#bus.idle) return undefined
    const event = new ServiceEvent(name, { ...command, args: [...command.args] }, details)
    const { hasListeners } = this.#bus
    const emitting = this.#bus.emit(name, event, canVeto ? isVeto : undefined)
    // With no listeners the event is emitted only for the profiler to record. Awaiting it would
    // make the method start later with the profiler than without.
    if (!hasListeners) return undefined
    return emitting.then((answer) => ({ event, vetoed: answer === false }))
  }
}
