import type { DispatchErrorKind } from '../../events/lifecycle.ts'
import type { MvcEvent } from '../cycle/event.ts'
import { actionNames } from '../routing/action-names.ts'

/** Anything with `dispatch` is a controller. One instance serves all requests. */
export interface Controller {
  dispatch(event: MvcEvent): unknown
}

/** The request leads nowhere. That is a 404 with its own kind, and no exception. */
export class DeadEnd extends Error {
  readonly kind: DispatchErrorKind

  constructor(kind: Exclude<DispatchErrorKind, 'exception'>, reason: string) {
    super(reason)
    this.kind = kind
  }
}

export function refusal(controller: Controller, reason: string): DeadEnd {
  return new DeadEnd('controller-cannot-dispatch', `${controller.constructor.name} ${reason}.`)
}

export function callAction(controller: Controller, event: MvcEvent): unknown {
  const { method } = actionNames(event.match?.action ?? 'index')
  const action: unknown = Reflect.get(controller, method)
  if (typeof action !== 'function') throw refusal(controller, `has no method ${method}()`)
  return action.call(controller, event)
}
