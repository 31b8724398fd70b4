import type { Context } from 'hono'
import { typedChannel } from './channels.ts'
import { processWide } from './process-wide.ts'

/** What went wrong in `dispatch.error`. A plain Hono app only gives `exception`. */
export type DispatchErrorKind =
  | 'router-no-match'
  | 'controller-not-found'
  | 'controller-invalid'
  | 'controller-cannot-dispatch'
  | 'exception'

interface RequestEvent {
  /** Absent for a console command. */
  c: Context | undefined
}

interface ServiceEvent {
  /** The same number in a call's `service.init` and `service.final`. */
  callId: number
  service: string
  operation: string
  context: string
  args: readonly unknown[]
}

/** The events that the request cycle and the broker report, with their fields. */
export interface LifecycleEvents {
  route: RequestEvent & {
    /** The matched pattern, or `null` if nothing matched. */
    route: string | null
    params: Record<string, string>
    /** The route's name, under MVC. */
    routeName?: string
  }
  dispatch: RequestEvent & { handler: string; controller?: string; action?: string }
  render: RequestEvent & {
    /** Each view that was rendered, the layout last. */
    views: { name: string; variables: unknown }[]
  }
  finish: RequestEvent & { response: Response | undefined }
  'dispatch.error': RequestEvent & {
    error: DispatchErrorKind
    exception: unknown
    /** For a 404 of the MVC layer, what was missing. */
    reason?: string
  }
  'render.error': RequestEvent & { exception: unknown }
  'service.init': ServiceEvent
  'service.final': ServiceEvent & {
    durationMs: number
    responses: readonly unknown[]
    /** Present only if the call failed. */
    error?: unknown
  }
}

export type LifecycleMessage = {
  [Name in keyof LifecycleEvents]: LifecycleEvents[Name] & { name: Name }
}[keyof LifecycleEvents]

/** The profiler hands each message to the collectors of the request in which it is published. */
export const lifecycleChannel = typedChannel<LifecycleMessage>('lifecycle')

/**
 * The controller's method behind each `dispatch` message. It is no field of the message, which any
 * collector may store.
 */
export const dispatchedMethods = (): WeakMap<object, object> =>
  processWide('dispatched-methods', () => new WeakMap())

/** Set on a Hono handler that publishes `route`, `dispatch` and `finish` itself. */
export const PUBLISHES_LIFECYCLE: unique symbol = Symbol.for('hono-lantern.publishes-lifecycle')
