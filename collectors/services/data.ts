import type { CallSite } from '../../src/authoring/index.ts'
import type { ResponderOutcome } from '../../src/broker/calls/tracing.ts'
import type { ServiceDescription } from '../../src/broker/registry/description.ts'

export interface ServiceCall {
  /** Its number in the order in which the calls began, from 0. */
  id: number
  /** The `id` of the call that made it. */
  parentId: number | null
  depth: number
  service: string
  operation: string
  context: string
  /** Since the request began. */
  startMs: number
  durationMs: number
  /** Its time less the time during which any call that it made was running. */
  ownMs: number
  /** The message, if it failed. */
  error: string | null
  /** As they were at the call. */
  args: unknown[]
  /** The declared names of the arguments. */
  params: readonly string[]
  /** The arguments that the responders got, if an `init` listener or their `params` changed any. */
  rewrittenArgs?: unknown[]
  /** One for each responder that answered. */
  results: unknown[]
  /** Those that were asked or skipped, in order. */
  responders: { id: string; outcome: ResponderOutcome }[]
  events: string[]
  /** Its own statements, without those of the calls that it made. */
  queryCount: number
  queryMs: number
  /** The first of them, as positions in the `db` collector's `queries`. */
  queries: number[]
  /** How many calls had the same operation, arguments, context and identity, if more than one. */
  repeats?: number
  /** The name that the caller used, if not the operation's own. */
  alias?: string
  errorType?: string
  site?: CallSite
  /** It was made through `proxy(this)`. */
  proxied?: true
  /** It has not finished. */
  pending?: true
}

export interface ServiceOperationTotal {
  service: string
  operation: string
  count: number
  durationMs: number
  ownMs: number
  failed: number
  queryCount: number
}

/** The same call, made more than once. */
export interface ServiceRepeat {
  service: string
  operation: string
  count: number
  /** Of the second call, which is the first that could have been saved. */
  site?: CallSite
}

/** What the `services` collector stores. Every total also covers the calls that are `omitted`. */
export interface ServicesData {
  count: number
  omitted: number
  failed: number
  /** The calls that repeated an earlier one. */
  repeated: number
  /** The time during which at least one call was running. */
  durationMs: number
  /** Slowest first. */
  operations: ServiceOperationTotal[]
  /** Most frequent first. */
  repeats: ServiceRepeat[]
  /** What is registered with the brokers that were called. */
  services: ServiceDescription[]
  /** As a tree is read: each call is followed by those that it made. */
  calls: ServiceCall[]
}
