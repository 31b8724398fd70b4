import type { DispatchErrorKind } from '../../events/lifecycle.ts'
import type { MvcEvent } from '../cycle/event.ts'
import { actionMethod, actionNames } from '../routing/action-names.ts'

/** Anything with `dispatch` is a controller. One instance serves all requests. */
export interface Controller {
  dispatch(event: MvcEvent): unknown
}

/**
 * No route, controller or action fits the request. The cycle turns it into a 404, with `kind` as
 * `event.error` and no `event.exception`.
 */
export class DispatchError extends Error {
  readonly kind: DispatchErrorKind

  constructor(kind: Exclude<DispatchErrorKind, 'exception'>, reason: string) {
    super(reason)
    this.kind = kind
  }
}

export function cannotDispatch(controller: Controller, reason: string): DispatchError {
  return new DispatchError(
    'controller-cannot-dispatch',
    `${controller.constructor.name} ${reason}.`,
  )
}

export function callAction(controller: Controller, event: MvcEvent): unknown {
  const spelling = event.match?.action ?? 'index'
  const action = actionMethod(controller, spelling)
  if (typeof action !== 'function') {
    throw cannotDispatch(controller, `has no method ${actionNames(spelling).method}()`)
  }
  return action.call(controller, event)
}
