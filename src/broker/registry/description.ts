import type { CallContext } from './contexts.ts'
import type { Responder } from './responder.ts'

export interface OperationDescription {
  name: string
  /** Spelt out, with `native` first. */
  contexts: CallContext[]
  aliases: string[]
  /** An optional one ends in `?`. */
  params: string[]
}

export interface ResponderDescription {
  id: string
  kind: 'object' | 'function' | 'class' | 'factory'
  priority: number
  enabled: boolean
  /** Until a factory has run, only the operations in its plain settings are known. */
  built: boolean
  operations: OperationDescription[]
}

export interface ServiceDescription {
  name: string
  /** In the order in which they are asked. */
  responders: ResponderDescription[]
}

export function describeServices(responders: Responder[]): ServiceDescription[] {
  const ordered = responders.toSorted((a, b) => b.priority - a.priority)
  return [...new Set(responders.map(({ name }) => name))].sort().map((name) => ({
    name,
    responders: ordered.filter((responder) => responder.name === name).map(describeResponder),
  }))
}

function describeResponder(responder: Responder): ResponderDescription {
  const { id, priority, enabled, registration } = responder
  const ready = typeof registration.service === 'function' ? 'function' : 'object'
  return {
    id,
    kind: registration.class ? 'class' : registration.factory ? 'factory' : ready,
    priority,
    enabled,
    built: responder.instance !== undefined,
    operations: [...new Set(responder.operations.values())].map((operation) => ({
      name: operation.name,
      contexts: [...operation.contexts],
      aliases: [...operation.aliases],
      params: operation.params?.map(({ name, required }) => (required ? name : `${name}?`)) ?? [],
    })),
  }
}
