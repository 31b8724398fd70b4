import { type CallContext, checkContext } from '../registry/contexts.ts'
import type { BrokerState } from '../state.ts'
import type { CallSettings } from './call.ts'
import { dispatch } from './dispatch.ts'

type Operation = (...args: unknown[]) => Promise<unknown>

/** Operation names can come from a caller's input, so the cache must not grow with them. */
const MAX_CACHED_OPERATIONS = 500
/** The key of an internal method. A string key would hide an operation of the same name. */
const OPERATION = Symbol('operation')

export function checkUntil(until: unknown): CallSettings['until'] {
  if (typeof until === 'function') return until as CallSettings['until']
  throw new TypeError('"until" must be a function that says whether an answer ends the call.')
}

/** What `broker.service(name)` returns. Any property but its own few methods is an operation. */
export class DynamicWorker {
  readonly #state: BrokerState
  readonly #service: string
  readonly #settings: CallSettings
  #cached = 0

  constructor(state: BrokerState, service: string, settings: CallSettings) {
    this.#state = state
    this.#service = service
    this.#settings = settings
  }

  context(context: CallContext): DynamicWorker {
    return this.#with({ context: checkContext(context) })
  }

  withIdentity(identity: unknown): DynamicWorker {
    return this.#with({ identity })
  }

  until(until: unknown): DynamicWorker {
    return this.#with({ until: checkUntil(until) })
  }

  [Symbol.toPrimitive](): string {
    return `[worker of ${this.#service}]`
  }

  #with(changes: Partial<CallSettings>): DynamicWorker {
    return new DynamicWorker(this.#state, this.#service, { ...this.#settings, ...changes })
  }

  [OPERATION](name: string): Operation {
    const operation: Operation = (...args) => {
      const answer = dispatch(this.#state, this.#service, name, args, this.#settings, operation)
      // JSON.stringify calls this on a worker that it meets, and would leave a rejection unhandled.
      if (name === 'toJSON') answer.catch(() => {})
      return answer
    }
    if (this.#cached++ < MAX_CACHED_OPERATIONS) {
      Reflect.defineProperty(this, name, { value: operation, writable: true, configurable: true })
    }
    return operation
  }
}

// The proxy is at the end of the prototype chain, so it is reached only the first time that a name
// is read. The operation is then cached as an own property, which is much faster than a proxy trap.
// The broker call figures in docs/performance.md depend on it.
const anyName: ProxyHandler<object> = {
  get: (_target, name, worker: object) =>
    typeof name === 'string' && name !== 'then' && worker instanceof DynamicWorker
      ? worker[OPERATION](name)
      : undefined,
}
Object.setPrototypeOf(DynamicWorker.prototype, new Proxy({}, anyName))
Reflect.deleteProperty(DynamicWorker.prototype, 'constructor')
