import { lifecycleChannel } from '../../events/lifecycle.ts'
import { PermissionDeniedError, UnsupportedOperationError } from '../errors.ts'
import { type Operation, paramNames } from '../registry/operations.ts'
import type { Responder } from '../registry/responder.ts'
import type { Runtime } from '../runtime.ts'
import { type Command, type Frame, frames, runInFrame } from './command.ts'
import type { CallContext } from './contexts.ts'
import { type EventDetails, eventName, ServiceEvent } from './events.ts'
import { logFields } from './logging.ts'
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
  /** For a call from outside: the arguments that an operation's own `params` admit. */
  bind?(operation: Operation): unknown[]
}

const isVeto = (result: unknown): result is false => result === false

let lastCallId = 0

/** One call with all that can happen in it: building, events, fall-through, logging, tracing. */
export class Call {
  readonly #runtime: Runtime
  readonly #responders: readonly Responder[]
  readonly #settings: CallSettings
  /** The operation as the caller spelt it, which may be an alias. */
  readonly #calledAs: string
  readonly #frame: Frame & { command: Command }
  readonly #answers: unknown[] = []
  /** The operations whose `init` has fired. An alias can mean another in each responder. */
  readonly #initiated: string[] = []
  /** The `params` that the arguments from outside are bound to. */
  #boundTo: string | undefined
  #position = 0
  #stopped = false
  #declined: UnsupportedOperationError | undefined
  #announced: { callId: number; startMs: number } | undefined

  constructor(
    runtime: Runtime,
    responders: readonly Responder[],
    command: Command,
    settings: CallSettings,
  ) {
    this.#runtime = runtime
    this.#responders = responders
    this.#settings = settings
    this.#calledAs = command.operation
    const builder = frames.getStore()?.builder
    this.#frame = { command, responder: undefined, observer: undefined, builder }
  }

  get #observer(): CallObserver | undefined {
    return this.#frame.observer
  }

  run(callee?: CallMessage['callee']): Promise<unknown> {
    if (callChannel.hasSubscribers) {
      const message: CallMessage = {
        command: this.#frame.command,
        callee,
        proxied: this.#settings.proxied ?? false,
        registry: this.#runtime.registry,
      }
      callChannel.publish(message)
      this.#frame.observer = message.observer
    }
    return runInFrame(this.#frame, () => this.#complete())
  }

  /** Takes over a call that began on the short path. */
  resumeAfter(responder: Responder, declined: UnsupportedOperationError): Promise<unknown> {
    this.#position = this.#responders.indexOf(responder) + 1
    this.#declined = declined
    return this.run()
  }

  async #complete(): Promise<unknown> {
    let failure: { error: unknown } | undefined
    try {
      await this.#askInTurn()
    } catch (error) {
      failure = { error }
    }
    const responses = new Responses(this.#answers, this.#stopped)
    try {
      const firing = this.#fireStage('final', failure ?? { responses })
      if (firing) await firing
    } catch (error) {
      // The caller is owed the error that ended the call, so a second one can only be logged.
      if (failure) this.#runtime.logger.error({ err: error }, 'A "final" listener threw.')
      failure ??= { error }
    }
    this.#report(failure)
    if (failure) throw failure.error
    return this.#settings.until ? responses : responses.first()
  }

  /** It awaits only what is pending, so a method starts as early as it does on the short path. */
  async #askInTurn(): Promise<void> {
    const { until } = this.#settings
    for (const responder of this.#responders.slice(this.#position)) {
      if (!responder.instance) await responder.build()
      const operation = responder.find(this.#calledAs)
      if (!operation?.contexts.includes(this.#frame.command.context)) {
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
    const command = { ...this.#frame.command, operation: this.#calledAs }
    throw unanswered(this.#runtime.registry, this.#responders, command, this.#declined)
  }

  /** Events carry the method's own name, so that an alias is no way around a guard. */
  #initiate(operation: Operation | undefined): Promise<void> | undefined {
    const name = operation?.name ?? this.#calledAs
    const bound = operation && this.#rebound(operation)
    const before = bound ?? this.#frame.command.args
    this.#frame.command = { ...this.#frame.command, operation: name, args: before }
    if (!bound && this.#initiated.includes(name)) return undefined
    if (this.#initiated.push(name) === 1) this.#announce(operation)
    else if (bound) this.#observer?.rewritten(bound, paramNames(operation))
    return this.#fireStage('init')?.then(({ event, vetoed }) => {
      const { service } = event
      if (vetoed) throw new PermissionDeniedError(`Permission denied for ${service}.${name}.`)
      if (!Array.isArray(event.args)) {
        throw new TypeError(`A listener of "${event.name}" set "args" to something but an array.`)
      }
      this.#frame.command = { ...this.#frame.command, args: event.args }
      const same = (arg: unknown, index: number): boolean => Object.is(arg, before[index])
      if (event.args.length !== before.length || !event.args.every(same)) {
        this.#observer?.rewritten(event.args, paramNames(operation))
      }
    })
  }

  /** Or a responder with no `params` could pass a stranger's arguments on to one that has them. */
  #rebound(operation: Operation): unknown[] | undefined {
    if (!this.#settings.bind) return undefined
    const params = JSON.stringify(operation.params ?? null)
    if (params === this.#boundTo) return undefined
    this.#boundTo = params
    return this.#settings.bind(operation)
  }

  /** Resolves to whether the responder answered. */
  async #ask(responder: Responder, operation: Operation): Promise<boolean> {
    const { command } = this.#frame
    const { logger } = this.#runtime
    const level = operation.log?.level ?? 'info'
    const label = `${command.service}.${operation.name}`
    if (operation.triggers.length > 0) await this.#trigger(operation, 'pre')
    const fields = operation.log && logFields(operation, command)
    let response: unknown
    try {
      // A frame of its own, which work that the method leaves running keeps as it is.
      response = await runInFrame({ ...this.#frame, responder }, () =>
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
    if (operation.triggers.length > 0) await this.#trigger(operation, 'post', { response })
    return true
  }

  async #trigger(operation: Operation, stage: string, details?: EventDetails): Promise<void> {
    const { command } = this.#frame
    for (const { type, name } of operation.triggers) {
      if (type !== stage) continue
      const own = name?.replaceAll('<service>', () => command.service).toLowerCase()
      await this.#fire(own || eventName(stage, command), details)
    }
  }

  #fireStage(stage: 'init' | 'final', details?: EventDetails): Firing | undefined {
    if (this.#settings.proxied) return undefined
    return this.#fire(eventName(stage, this.#frame.command), details, stage === 'init')
  }

  #fire(name: string, details?: EventDetails, canVeto = false): Firing | undefined {
    const { events } = this.#runtime
    const { command } = this.#frame
    this.#observer?.event(name)
    if (events.idle) return undefined
    const event = new ServiceEvent(name, { ...command, args: [...command.args] }, details)
    const { hasListeners } = events
    const emitting = events.emit(name, event, canVeto ? isVeto : undefined)
    // If only the profiler is watching, waiting would start the method later than it does without.
    if (!hasListeners) return undefined
    return emitting.then((answer) => ({ event, vetoed: answer === false }))
  }

  #announce(operation: Operation | undefined): void {
    const { identity: _, ...fields } = this.#frame.command
    // A call that nobody takes still has arguments to show, and their names decide what is masked.
    const known =
      operation ?? this.#responders.find((r) => r.find(fields.operation))?.find(fields.operation)
    this.#observer?.resolved(fields.operation, paramNames(known))
    if (!lifecycleChannel.hasSubscribers) return
    this.#announced = { callId: ++lastCallId, startMs: performance.now() }
    lifecycleChannel.publish({ name: 'service.init', callId: lastCallId, ...fields })
  }

  #report(failure: { error: unknown } | undefined): void {
    // Building the service failed before the call could begin.
    if (this.#initiated.length === 0) this.#announce(undefined)
    this.#observer?.end(this.#answers, failure)
    if (!this.#announced) return
    const { identity: _, ...fields } = this.#frame.command
    lifecycleChannel.publish({
      name: 'service.final',
      callId: this.#announced.callId,
      ...fields,
      durationMs: performance.now() - this.#announced.startMs,
      responses: this.#answers,
      ...failure,
    })
  }
}

type Firing = Promise<{ event: ServiceEvent; vetoed: boolean }>
