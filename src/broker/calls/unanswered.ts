import { didYouMean } from '../../options/rules.ts'
import type { Command } from '../command.ts'
import {
  OperationNotFoundError,
  ServiceNotFoundError,
  type UnansweredError,
  UnsupportedContextError,
  type UnsupportedOperationError,
} from '../errors.ts'
import type { Registry } from '../registry/registry.ts'
import type { Responder } from '../registry/responder.ts'

/** Says why nobody answered. `declined` is what the last responder to pass the call on threw. */
export function unanswered(
  registry: Registry,
  responders: readonly Responder[],
  command: Command,
  declined: UnsupportedOperationError | undefined,
): UnansweredError {
  const { service, operation, context } = command
  if (responders.length === 0) {
    const [disabled] = registry.registered(service)
    const message = disabled
      ? `Service "${service}" is disabled. Call broker.enable('${disabled.id}').`
      : `No service is registered as "${service}".${didYouMean(service, registry.names())}`
    return new ServiceNotFoundError(message, command)
  }
  const allowed = new Set(responders.flatMap((each) => each.find(operation)?.contexts ?? []))
  if (allowed.size > 0 && !declined) {
    const message = `${service}.${operation} cannot be called in the context "${context}", only in ${[...allowed].join(', ')}. Add it to the operation's contexts.`
    return new UnsupportedContextError(message, command)
  }
  const names = operationNames(responders, [context])
  const known = names.length > 0 ? `Its operations are: ${names.join(', ')}.` : 'It lists none.'
  const message = declined
    ? `Every responder of "${service}" passed on the operation "${operation}". ${known}`
    : `Service "${service}" has no operation "${operation}". ${known}`
  return new OperationNotFoundError(message, command, declined && { cause: declined })
}

/** The names and aliases that can be called in any of the contexts. */
export function operationNames(
  responders: readonly Responder[],
  contexts: readonly string[],
): string[] {
  const names = responders.flatMap(({ operations }) =>
    [...operations]
      .filter(([, operation]) => operation.contexts.some((context) => contexts.includes(context)))
      .map(([name]) => name),
  )
  return [...new Set(names)].sort()
}
