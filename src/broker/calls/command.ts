import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks'
import type { Responder } from '../registry/responder.ts'
import type { CallContext } from './contexts.ts'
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
  /** The responder whose constructor or factory led here. */
  builder: Responder | undefined
}

// One storage for everything: before Node 24, each one in use adds to the cost of every promise.
export const frames = new AsyncLocalStorage<Frame | undefined>()

const COPIES_CONTEXT = Number.parseInt(process.versions.node, 10) >= 24
const SCOPE_OPTIONS = { triggerAsyncId: 0, requireManualDestroy: true }

/**
 * `frames.run`, the cheapest way. From Node 24 on, `run` copies the whole context on the way in and
 * again on the way out, while a resource's scope puts the old context back as it was.
 */
export function runInFrame<Result>(frame: Frame, work: () => Result): Result {
  if (!COPIES_CONTEXT) return frames.run(frame, work)
  return new AsyncResource('hono-lantern.call', SCOPE_OPTIONS).runInAsyncScope(() => {
    frames.enterWith(frame)
    return work()
  })
}

/**
 * The call that the running code serves, or `undefined` outside any.
 * @example const user = currentCommand<User>()?.identity
 */
export function currentCommand<Identity = unknown>(): Command<Identity> | undefined {
  return frames.getStore()?.command as Command<Identity> | undefined
}
