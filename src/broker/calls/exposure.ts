import { ServiceError, UnansweredError } from '../errors.ts'
import type { CallContext } from '../registry/contexts.ts'
import type { Operation } from '../registry/operations.ts'
import type { Responder } from '../registry/responder.ts'
import type { BrokerState } from '../state.ts'
import { bindArguments, type Input } from './arguments.ts'
import { dispatch } from './dispatch.ts'
import { operationNames } from './unanswered.ts'

/** How an external caller, over HTTP or on the command line, reaches the broker. */
export interface Transport {
  /** `undefined` for an HTTP method that no operation can be exposed to. */
  context: CallContext | undefined
  /** The contexts whose operations this caller may learn of, as from a 405 reply. */
  visible: readonly CallContext[]
}

export interface Exposed {
  service: string
  /** As the caller spelt it, in camel case. */
  name: string
  operation: Operation
  context: CallContext
}

/** The operation is exposed over HTTP, but not to the request's method. */
export class WrongVerbError extends ServiceError {
  readonly allowed: string[]

  constructor(contexts: readonly CallContext[]) {
    const allowed = contexts.map((context) => context.replace('http-', '').toUpperCase())
    super(`This operation takes only ${allowed.join(', ')}.`, { code: 1010, status: 405 })
    this.allowed = allowed
  }
}

// The same reply for hidden and for absent, so that a client cannot discover native operations.
export const noService = (): ServiceError =>
  new ServiceError('Service not found.', { code: 1007, status: 404 })
const noOperation = (): ServiceError =>
  new ServiceError('Operation not found.', { code: 1004, status: 404 })

/**
 * Runs a responder's factory, since its operations are unknown until then. A class need not be
 * built: its prototype shows them.
 */
export async function loadOperations(responder: Responder): Promise<void> {
  if (responder.registration.factory && !responder.instance) await responder.build()
}

/** Finds the operation that an external caller may run, or throws. It fires no event. */
export async function findExposed(
  { registry }: BrokerState,
  given: { service: string; operation: string },
  { context, visible }: Transport,
): Promise<Exposed> {
  const service = given.service.toLowerCase()
  const camel = given.operation.replace(/(?<=.)-(\w)/g, (_, letter: string) => letter.toUpperCase())
  const responders = registry.responders(service)
  const elsewhere = new Set<CallContext>()
  for (const responder of responders) {
    await loadOperations(responder)
    for (const name of [given.operation, camel]) {
      const operation = responder.operations.get(name)
      if (context && operation?.contexts.includes(context)) {
        return { service, name, operation, context }
      }
      for (const other of operation?.contexts ?? []) elsewhere.add(other)
    }
  }
  const allowed = visible.filter((other) => elsewhere.has(other))
  if (allowed.length > 0) throw new WrongVerbError(allowed)
  throw operationNames(responders, visible).length > 0 ? noOperation() : noService()
}

/** Calls an exposed operation. An external call never inherits an enclosing call's identity. */
export async function callExposed(
  state: BrokerState,
  { service, name, operation, context }: Exposed,
  input: Input,
  identity: unknown,
): Promise<unknown> {
  const bind = (each: Operation): unknown[] => bindArguments(each, input)
  try {
    return await dispatch(state, service, name, bind(operation), { context, identity, bind })
  } catch (error) {
    if (!(error instanceof UnansweredError)) throw error
    // If this very call went unanswered, the client gets a 404. If a nested call did, that is a bug
    // in the app, and stays an internal error.
    const isOwn = error.context === context && error.service === service && error.operation === name
    throw isOwn ? noOperation() : error
  }
}
