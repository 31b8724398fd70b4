import { lifecycleChannel } from '../../events/lifecycle.ts'
import type { ActiveScope } from '../command.ts'

let lastCallId = 0

/** Reports the start and end of one call to its observer and to the lifecycle channel. */
export class CallReporter {
  readonly #scope: ActiveScope
  /** Set if `service.init` was published, so that `service.final` never comes without it. */
  #published: { callId: number; startMs: number } | undefined

  constructor(scope: ActiveScope) {
    this.#scope = scope
  }

  start(params: readonly string[]): void {
    const { identity: _, ...fields } = this.#scope.command
    this.#scope.observer?.resolved(fields.operation, params)
    if (!lifecycleChannel.hasSubscribers) return
    this.#published = { callId: ++lastCallId, startMs: performance.now() }
    lifecycleChannel.publish({ name: 'service.init', callId: lastCallId, ...fields })
  }

  end(responses: unknown[], failure: { error: unknown } | undefined): void {
    this.#scope.observer?.end(responses, failure)
    if (!this.#published) return
    const { identity: _, ...fields } = this.#scope.command
    lifecycleChannel.publish({
      name: 'service.final',
      callId: this.#published.callId,
      ...fields,
      durationMs: performance.now() - this.#published.startMs,
      responses,
      ...failure,
    })
  }
}
