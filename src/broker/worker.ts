import type { CallSettings } from './call.ts'
import { type CallContext, checkContext } from './contexts.ts'
import { dispatch } from './dispatch.ts'
import type { Runtime } from './runtime.ts'

type Operation = (...args: unknown[]) => Promise<unknown>

/** Operation names can come from a caller's input, so the cache must not grow with them. */
const MAX_CACHED_OPERATIONS = 500

export function checkUntil(until: unknown): CallSettings['until'] {
  if (typeof until === 'function') return until as CallSettings['until']
  throw new TypeError('"until" must be a function that says whether an answer ends the call.')
}

/** An object on which every name but a few is an operation of the service. */
export function createWorker(runtime: Runtime, service: string, settings: CallSettings): object {
  const derive = (changes: Partial<CallSettings>): object =>
    createWorker(runtime, service, { ...settings, ...changes })
  let operations: Map<string, Operation> | undefined

  function operationNamed(name: string): Operation {
    const operation: Operation = (...args) => {
      const answer = dispatch(runtime, service, name, args, settings, operation)
      // JSON.stringify calls this on a worker that it meets, and would leave a rejection unhandled.
      if (name === 'toJSON') answer.catch(() => {})
      return answer
    }
    operations ??= new Map()
    if (operations.size < MAX_CACHED_OPERATIONS) operations.set(name, operation)
    return operation
  }

  return new Proxy(Object.freeze({}), {
    get(_target, name) {
      switch (name) {
        case 'then':
          return undefined
        case 'context':
          return (context: CallContext) => derive({ context: checkContext(context) })
        case 'withIdentity':
          return (identity: unknown) => derive({ identity })
        case 'until':
          return (until: unknown) => derive({ until: checkUntil(until) })
      }
      if (typeof name === 'string') return operations?.get(name) ?? operationNamed(name)
      return name === Symbol.toPrimitive ? () => `[worker of ${service}]` : undefined
    },
  })
}
