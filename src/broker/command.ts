import { AsyncLocalStorage } from 'node:async_hooks'
import type { CallContext } from './contexts.ts'
import type { Responder } from './responder.ts'
import type { CallObserver } from './tracing.ts'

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

/** What code that runs for the broker finds around itself, however many awaits later. */
export interface Frame {
  /** Absent while a service is being built. */
  command: Command | undefined
  responder: Responder | undefined
  observer: CallObserver | undefined
  /** The responders whose factories led here. */
  building: readonly Responder[] | undefined
}

// One storage for everything: before Node 24, each one in use adds to the cost of every promise.
export const frames = new AsyncLocalStorage<Frame | undefined>()

/**
 * The call that the running code serves, or `undefined` outside any.
 * @example const user = currentCommand<User>()?.identity
 */
export function currentCommand<Identity = unknown>(): Command<Identity> | undefined {
  return frames.getStore()?.command as Command<Identity> | undefined
}
