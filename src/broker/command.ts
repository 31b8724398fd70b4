import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks'
import { processWide } from '../events/process-wide.ts'
import type { CallObserver } from './calls/tracing.ts'
import type { CallContext } from './registry/contexts.ts'
import type { Responder } from './registry/responder.ts'

/** One call, as a responder sees it. */
export interface Command<Identity = unknown> {
  /** In lower case. */
  readonly service: string
  /** The method's own name, even if it was called by an alias. */
  readonly operation: string
  readonly args: readonly unknown[]
  readonly context: CallContext
  readonly identity: Identity | undefined
}

/** What the broker keeps in the async context while a service's code runs. */
export interface CallScope {
  /** Absent while a service is being built. */
  command: Command | undefined
  responder: Responder | undefined
  observer: CallObserver | undefined
  /** The responder whose constructor or factory is running, or made this call. */
  builder: Responder | undefined
}

/** The scope of a call in progress, which always has a command. */
export type ActiveScope = CallScope & { command: Command }

// One storage for everything: before Node 24, each one in use adds to the cost of every promise.
export const scopeStorage = processWide(
  'broker-calls',
  () => new AsyncLocalStorage<CallScope | undefined>(),
)

const SCOPE_OPTIONS = { triggerAsyncId: 0, requireManualDestroy: true }
const COPIES_CONTEXT = Number.parseInt(process.versions?.node, 10) >= 24 && canEnterScope()

/** Other runtimes claim to be Node 24 too, but may lack `enterWith` or not undo it. */
function canEnterScope(): boolean {
  try {
    const probe = new AsyncLocalStorage<boolean>()
    new AsyncResource('hono-lantern.call', SCOPE_OPTIONS).runInAsyncScope(() =>
      probe.enterWith(true),
    )
    return probe.getStore() === undefined
  } catch {
    return false
  }
}

/**
 * Does what `scopeStorage.run` does, but faster from Node 24 on, where `run` copies the whole async
 * context on entry and again on exit. An `AsyncResource` restores the old context without the
 * second copy. Every call pays this cost: see the broker call figures in docs/performance.md.
 */
export function runInScope<Result>(scope: CallScope, work: () => Result): Result {
  if (!COPIES_CONTEXT) return scopeStorage.run(scope, work)
  return new AsyncResource('hono-lantern.call', SCOPE_OPTIONS).runInAsyncScope(() => {
    scopeStorage.enterWith(scope)
    return work()
  })
}

/**
 * The call that the running code serves, or `undefined` outside any.
 * @example const user = currentCommand<User>()?.identity
 */
export function currentCommand<Identity = unknown>(): Command<Identity> | undefined {
  return scopeStorage.getStore()?.command as Command<Identity> | undefined
}
