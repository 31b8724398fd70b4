import type { Runtime } from '../runtime.ts'
import type { CallSettings } from './call.ts'
import { type CallContext, checkContext } from './contexts.ts'
import { dispatch } from './dispatch.ts'

type Operation = (...args: unknown[]) => Promise<unknown>

/** Operation names can come from a caller's input, so the cache must not grow with them. */
const MAX_CACHED_OPERATIONS = 500
/** A symbol, since any name would hide an operation. */
const OPERATION = Symbol('operation')

export function checkUntil(until: unknown): CallSettings['until'] {
  if (typeof until === 'function') return until as CallSettings['until']
  throw new TypeError('"until" must be a function that says whether an answer ends the call.')
}

/** An object on which every name but a few is an operation of the service. */
export class DynamicWorker {
  readonly #runtime: Runtime
  readonly #service: string
  readonly #settings: CallSettings
  #cached = 0

  constructor(runtime: Runtime, service: string, settings: CallSettings) {
    this.#runtime = runtime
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
    return new DynamicWorker(this.#runtime, this.#service, { ...this.#settings, ...changes })
  }

  [OPERATION](name: string): Operation {
    const operation: Operation = (...args) => {
      const answer = dispatch(this.#runtime, this.#service, name, args, this.#settings, operation)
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

// The proxy stands behind the prototype, so it is asked once for each name. After that the
// operation is an ordinary property, which is much faster to read.
const anyName: ProxyHandler<object> = {
  get: (_target, name, worker: object) =>
    typeof name === 'string' && name !== 'then' && worker instanceof DynamicWorker
      ? worker[OPERATION](name)
      : undefined,
}
Object.setPrototypeOf(DynamicWorker.prototype, new Proxy({}, anyName))
Reflect.deleteProperty(DynamicWorker.prototype, 'constructor')
