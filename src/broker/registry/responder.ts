import { type Command, scopeStorage } from '../command.ts'
import type { BrokerState } from '../state.ts'
import { type Operation, type OperationTable, readOperations, toOperation } from './operations.ts'
import {
  isService,
  type Registration,
  type ServiceDependencies,
  type ServiceFunction,
} from './registration.ts'
import { isOperationName } from './settings.ts'

/** The latest registration of each instance, for `proxy(this)`. */
export const responderOf = new WeakMap<object, Responder>()

const NATIVE_ONLY = toOperation('')

/** One registration: a service that is built on first use, and its operations. */
export class Responder {
  readonly id: string
  readonly name: string
  readonly priority: number
  readonly registration: Registration
  readonly state: BrokerState
  enabled = true
  /** `undefined` until it is built. */
  instance: object | undefined
  /** Before it is built, only those that its class's prototype and its registration declare. */
  operations: OperationTable
  #building: Promise<void> | undefined
  /** While its factory runs: the other responders that it is waiting to be built. */
  readonly #awaited = new Set<Responder>()

  constructor(id: string, registration: Registration, state: BrokerState) {
    this.id = id
    this.name = registration.name.toLowerCase()
    this.priority = registration.priority ?? 1
    this.registration = registration
    this.state = state
    this.operations = this.#read(registration.class?.prototype, true)
    if (registration.service) this.#adopt(registration.service)
  }

  find(name: string): Operation | undefined {
    const operation = this.operations.get(name)
    if (operation || typeof this.instance !== 'function') return operation
    if (!isOperationName(name) || this.registration.operations?.[name]?.exclude) return undefined
    return { ...NATIVE_ONLY, name }
  }

  invoke(command: Command): unknown {
    const { instance } = this
    if (typeof instance === 'function') return (instance as ServiceFunction)(command)
    // Looked up at each call, so that a spy put on the method later is called.
    const methods = instance as Record<string, (...args: unknown[]) => unknown>
    return Reflect.apply(methods[command.operation] as () => unknown, instance, command.args)
  }

  /** Concurrent callers share one attempt. After a failure the next call tries again. */
  build(): Promise<void> {
    const outer = scopeStorage.getStore()
    const waiter = outer?.builder
    // Detect factories that wait for each other. A constructor cannot await, so cannot deadlock.
    if (waiter?.registration.factory && waiter.#building) {
      const path = this.#pathTo(waiter)
      if (path) {
        const cycle = [...path, this].map(({ id }) => id).join(' → ')
        const message = `The factory of "${this.id}" waits for a call to its own service (${cycle}). Make that call in an operation instead.`
        return Promise.reject(new Error(message))
      }
      waiter.#awaited.add(this)
    }
    // Build with no command: the instance is shared, so timers that it starts must not keep the
    // first caller's identity.
    const scope = { command: undefined, responder: this, observer: outer?.observer, builder: this }
    this.#building ??= scopeStorage
      .run(scope, () => Promise.resolve().then(() => this.#construct()))
      .finally(() => {
        this.#building = undefined
        this.#awaited.clear()
      })
    return waiter ? this.#building.finally(() => waiter.#awaited.delete(this)) : this.#building
  }

  /** The chain of waiting factories that leads from this responder to `target`, if any. */
  #pathTo(target: Responder): Responder[] | undefined {
    if (this === target) return [this]
    for (const next of this.#awaited) {
      const rest = next.#pathTo(target)
      if (rest) return [this, ...rest]
    }
    return undefined
  }

  async #construct(): Promise<void> {
    const { class: Class, factory, options = {} } = this.registration
    const dependencies = { ...this.state.dependencies, options } as ServiceDependencies
    const service = Class ? new Class(dependencies as never) : await factory?.(dependencies)
    if (!isService(service)) {
      throw new TypeError(`The factory of "${this.id}" must return an object or a function.`)
    }
    this.#adopt(service)
    this.state.registry.changed()
  }

  #adopt(service: object): void {
    if (typeof service !== 'function') this.operations = this.#read(service, false)
    this.instance = service
    responderOf.set(service, this)
  }

  #read(service: object | undefined, partial: boolean): OperationTable {
    return readOperations(this.id, service, this.registration.operations ?? {}, partial)
  }
}
