import { typedChannel } from '../../events/channels.ts'
import { processWide } from '../../events/process-wide.ts'
import { type Command, scopeStorage } from '../command.ts'
import type { ServiceDescription } from '../registry/description.ts'

/** `missing`, `context` and `declined` are the three reasons to skip a responder. */
export type ResponderOutcome = 'answered' | 'threw' | 'missing' | 'context' | 'declined'

/** How the profiler follows one call. Its methods must not throw. */
export interface CallObserver {
  /** The call's operation is known: an alias has been resolved, and its `params` have been read. */
  resolved(operation: string, params: readonly string[]): void
  /** The arguments have changed: by an `init` listener, or to fit the next responder's `params`. */
  rewritten(args: readonly unknown[], params: readonly string[]): void
  responder(id: string, outcome: ResponderOutcome): void
  event(name: string): void
  end(responses: readonly unknown[], failure: { error: unknown } | undefined): void
}

export interface CallMessage {
  command: Command
  /** The function that the user's code called. Absent for HTTP, console and queued calls. */
  callee: ((...args: never[]) => unknown) | undefined
  /** The call was made through `proxy(this)`. */
  proxied: boolean
  /** Its `describe` gives the same list until a service changes. */
  registry: { describe(): readonly ServiceDescription[] }
  /** A subscriber sets it to follow the call. */
  observer?: CallObserver
}

/** Published as a call begins, synchronously, in the async context of its caller. */
export const callChannel = typedChannel<CallMessage>('service-call')

/** The observer of the call that the running code serves. */
export function currentObserver(): CallObserver | undefined {
  return scopeStorage.getStore()?.observer
}

type Reference = WeakRef<CallMessage['registry']>

const registries = processWide('broker-registries', () => new Set<Reference>())
/** A Worker has no weak references before the compatibility date 2025-05-05, and lists no services. */
const collected =
  globalThis.FinalizationRegistry &&
  new FinalizationRegistry<Reference>((reference) => registries.delete(reference))

/** Lets the profiler list a broker's services before any is called. It keeps no broker alive. */
export function trackRegistry(registry: CallMessage['registry']): void {
  if (!globalThis.WeakRef) return
  const reference = new WeakRef(registry)
  registries.add(reference)
  collected.register(registry, reference)
}

/**
 * The services of this process. If brokers share a name, as after a hot reload, the newest wins.
 */
export function registeredServices(): ServiceDescription[] {
  const all = [...registries].flatMap((reference) => reference.deref()?.describe() ?? [])
  const byName = new Map(all.map((service) => [service.name, service]))
  return [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1))
}
