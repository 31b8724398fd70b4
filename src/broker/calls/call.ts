import { type ActiveScope, type Command, runInScope, scopeStorage } from '../command.ts'
import { PermissionDeniedError, UnsupportedOperationError } from '../errors.ts'
import type { CallContext } from '../registry/contexts.ts'
import { type Operation, paramNames } from '../registry/operations.ts'
import type { Responder } from '../registry/responder.ts'
import type { BrokerState } from '../state.ts'
import { CallEvents, type PendingEvent } from './call-events.ts'
import { CallReporter } from './call-reporter.ts'
import type { EventDetails } from './events.ts'
import { logFields } from './log-fields.ts'
import { Responses } from './responses.ts'
import { type CallMessage, type CallObserver, callChannel } from './tracing.ts'
import { unanswered } from './unanswered.ts'

export interface CallSettings {
  context: CallContext
  identity: unknown
  /** Absent for a call that stops at the first answer. */
  until?: ((answer: never) => unknown) | undefined
  /** A service calling its own method: no `init` or `final`, and nobody to pass the call on to. */
  proxied?: boolean
  /** For an HTTP or console call: turns its input into arguments, by the operation's `params`. */
  bind?(operation: Operation): unknown[]
}

/**
 * One call, in full: it builds the responders, asks each in turn, fires the events and logs.
 * `dispatch` has a fast path for calls that need none of this.
 */
export class Call {
  readonly #state: BrokerState
  readonly #responders: readonly Responder[]
  readonly #settings: CallSettings
  /** The operation as the caller spelt it, which may be an alias. */
  readonly #calledAs: string
  readonly #scope: ActiveScope
  readonly #events: CallEvents
  readonly #reporter: CallReporter
  readonly #answers: unknown[] = []
  /** The operations whose `init` has fired. An alias can mean another in each responder. */
  readonly #initiated: string[] = []
  /** The `params`, as JSON, that an HTTP or console call's input was last bound to. */
  #boundTo: string | undefined
  #firstResponder = 0
  #stopped = false
  #declined: UnsupportedOperationError | undefined

  constructor(
    state: BrokerState,
    responders: readonly Responder[],
    command: Command,
    settings: CallSettings,
  ) {
    this.#state = state
    this.#responders = responders
    this.#settings = settings
    this.#calledAs = command.operation
    const builder = scopeStorage.getStore()?.builder
    this.#scope = { command, responder: undefined, observer: undefined, builder }
    this.#events = new CallEvents(state.events, this.#scope)
    this.#reporter = new CallReporter(this.#scope)
  }

  get #observer(): CallObserver | undefined {
    return this.#scope.observer
  }

  run(callee?: CallMessage['callee']): Promise<unknown> {
    if (callChannel.hasSubscribers) {
      const message: CallMessage = {
        command: this.#scope.command,
        callee,
        proxied: this.#settings.proxied ?? false,
        registry: this.#state.registry,
      }
      callChannel.publish(message)
      this.#scope.observer = message.observer
    }
    return runInScope(this.#scope, () => this.#complete())
  }

  /** Continues a call that began on the fast path, after its responder declined it. */
  resumeAfter(responder: Responder, declined: UnsupportedOperationError): Promise<unknown> {
    this.#firstResponder = this.#responders.indexOf(responder) + 1
    this.#declined = declined
    return this.run()
  }

  async #complete(): Promise<unknown> {
    let failure: { error: unknown } | undefined
    try {
      await this.#askResponders()
    } catch (error) {
      failure = { error }
    }
    const responses = new Responses(this.#answers, this.#stopped)
    try {
      const firing = this.#fireStage('final', failure ?? { responses })
      if (firing) await firing
    } catch (error) {
      // If the call had failed already, the caller gets that error, and this one is only logged.
      if (failure) this.#state.logger.error({ err: error }, 'A "final" listener threw.')
      failure ??= { error }
    }
    // If building the service failed, the call has ended before its start was reported.
    if (this.#initiated.length === 0) this.#reportStart(undefined)
    this.#reporter.end(this.#answers, failure)
    if (failure) throw failure.error
    return this.#settings.until ? responses : responses.first()
  }

  /** Awaits only real promises, so that a method starts synchronously, as on the fast path. */
  async #askResponders(): Promise<void> {
    const { until } = this.#settings
    for (const responder of this.#responders.slice(this.#firstResponder)) {
      if (!responder.instance) await responder.build()
      const operation = responder.find(this.#calledAs)
      if (!operation?.contexts.includes(this.#scope.command.context)) {
        this.#observer?.responder(responder.id, operation ? 'context' : 'missing')
        continue
      }
      const initiating = this.#initiate(operation)
      if (initiating) await initiating
      if (!(await this.#ask(responder, operation))) continue
      this.#stopped = !until || Boolean(await until(this.#answers.at(-1) as never))
      if (this.#stopped) return
    }
    if (this.#answers.length > 0) return
    if (this.#initiated.length === 0) await this.#initiate(undefined)
    const command = { ...this.#scope.command, operation: this.#calledAs }
    throw unanswered(this.#state.registry, this.#responders, command, this.#declined)
  }

  /**
   * Fires `init`, once for each operation and set of arguments, and applies what its listeners
   * decide. The event has the method's own name, so that an alias cannot bypass a guard.
   */
  #initiate(operation: Operation | undefined): Promise<void> | undefined {
    const name = operation?.name ?? this.#calledAs
    const bound = operation && this.#rebindArguments(operation)
    const before = bound ?? this.#scope.command.args
    this.#scope.command = { ...this.#scope.command, operation: name, args: before }
    if (!bound && this.#initiated.includes(name)) return undefined
    if (this.#initiated.push(name) === 1) this.#reportStart(operation)
    else if (bound) this.#observer?.rewritten(bound, paramNames(operation))
    return this.#fireStage('init')?.then(({ event, vetoed }) => {
      const { service } = event
      if (vetoed) throw new PermissionDeniedError(`Permission denied for ${service}.${name}.`)
      if (!Array.isArray(event.args)) {
        throw new TypeError(`A listener of "${event.name}" set "args" to something but an array.`)
      }
      this.#scope.command = { ...this.#scope.command, args: event.args }
      const same = (arg: unknown, index: number): boolean => Object.is(arg, before[index])
      if (event.args.length !== before.length || !event.args.every(same)) {
        this.#observer?.rewritten(event.args, paramNames(operation))
      }
    })
  }

  /**
   * Binds a client's input afresh if this operation declares other `params` than the last one.
   * Otherwise a client could fill undeclared arguments by way of a responder that declares none.
   * Returns `undefined` if the arguments stay as they are.
   */
  #rebindArguments(operation: Operation): unknown[] | undefined {
    if (!this.#settings.bind) return undefined
    const params = JSON.stringify(operation.params ?? null)
    if (params === this.#boundTo) return undefined
    this.#boundTo = params
    return this.#settings.bind(operation)
  }

  /** Resolves to whether the responder answered. */
  async #ask(responder: Responder, operation: Operation): Promise<boolean> {
    const { command } = this.#scope
    const { logger } = this.#state
    const level = operation.log?.level ?? 'info'
    const label = `${command.service}.${operation.name}`
    if (operation.triggers.length > 0) await this.#events.fireTriggers(operation, 'pre')
    const fields = operation.log && logFields(operation, command)
    let response: unknown
    try {
      // A copy of the scope, so that work which outlives the method still sees this responder.
      response = await runInScope({ ...this.#scope, responder }, () =>
        Promise.resolve(responder.invoke(command)),
      )
    } catch (error) {
      const declined = error instanceof UnsupportedOperationError
      this.#observer?.responder(responder.id, declined ? 'declined' : 'threw')
      if (fields && !declined) logger[level]({ ...fields, err: error }, `${label} failed`)
      if (!declined || this.#settings.proxied) throw error
      this.#declined = error
      return false
    }
    this.#answers.push(response)
    this.#observer?.responder(responder.id, 'answered')
    if (fields) logger[level](fields, label)
    if (operation.triggers.length > 0)
      await this.#events.fireTriggers(operation, 'post', { response })
    return true
  }

  #fireStage(stage: 'init' | 'final', details?: EventDetails): PendingEvent | undefined {
    return this.#settings.proxied ? undefined : this.#events.fireStage(stage, details)
  }

  #reportStart(operation: Operation | undefined): void {
    // Even if nobody takes the call, the toolbar shows its arguments, and needs their names to mask
    // the secret ones. So fall back on any responder that has the operation.
    const name = this.#scope.command.operation
    const known = operation ?? this.#responders.find((each) => each.find(name))?.find(name)
    this.#reporter.start(paramNames(known))
  }
}
