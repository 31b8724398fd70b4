import type { CallContext } from '../calls/contexts.ts'
import { dispatch } from '../calls/dispatch.ts'
import { operationNames } from '../calls/unanswered.ts'
import { ServiceError, UnansweredError } from '../errors.ts'
import type { Operation } from '../registry/operations.ts'
import type { Responder } from '../registry/responder.ts'
import type { Runtime } from '../runtime.ts'
import { bindArguments, type Input } from './arguments.ts'

/** A way in: the call's own context, and all the contexts that its caller may know about. */
export interface Entrance {
  /** `undefined` for an HTTP method that no operation can be exposed to. */
  context: CallContext | undefined
  visible: readonly CallContext[]
}

export interface Exposed {
  service: string
  /** As the caller spelt it, in camel case. */
  name: string
  operation: Operation
  context: CallContext
}

/** The operation is exposed to the caller's kind, but in other contexts. */
export class WrongVerbError extends ServiceError {
  readonly allowed: string[]

  constructor(contexts: readonly CallContext[]) {
    const allowed = contexts.map((context) => context.replace('http-', '').toUpperCase())
    super(`This operation takes only ${allowed.join(', ')}.`, { code: 1010, status: 405 })
    this.allowed = allowed
  }
}

// These say the same whether a thing is hidden or absent.
export const noService = (): ServiceError =>
  new ServiceError('Service not found.', { code: 1007, status: 404 })
const noOperation = (): ServiceError =>
  new ServiceError('Operation not found.', { code: 1004, status: 404 })

/** A class shows its decorators unbuilt. What a factory makes is unknown until it has run. */
export async function reveal(responder: Responder): Promise<void> {
  if (responder.registration.factory && !responder.instance) await responder.build()
}

/** Decides, before any event fires or input is read, whether a caller from outside gets in. */
export async function findExposed(
  { registry }: Runtime,
  given: { service: string; operation: string },
  { context, visible }: Entrance,
): Promise<Exposed> {
  const service = given.service.toLowerCase()
  const camel = given.operation.replace(/(?<=.)-(\w)/g, (_, letter: string) => letter.toUpperCase())
  const responders = registry.responders(service)
  const elsewhere = new Set<CallContext>()
  for (const responder of responders) {
    await reveal(responder)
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

/** The identity is always given: a caller from outside never inherits one. */
export async function callExposed(
  runtime: Runtime,
  { service, name, operation, context }: Exposed,
  input: Input,
  identity: unknown,
): Promise<unknown> {
  const bind = (each: Operation): unknown[] => bindArguments(each, input)
  try {
    return await dispatch(runtime, service, name, bind(operation), { context, identity, bind })
  } catch (error) {
    if (!(error instanceof UnansweredError)) throw error
    // The exposed responders all passed it on. Any other is a nested call's, and a fault of ours.
    const isOwn = error.context === context && error.service === service && error.operation === name
    throw isOwn ? noOperation() : error
  }
}
