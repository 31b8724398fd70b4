import { isResponse, suggestion } from '../../broker/checks.ts'
import { lifecycleChannel } from '../../events/lifecycle.ts'
import { ServiceContainer } from '../container/container.ts'
import { type Controller, DeadEnd } from '../controllers/controller.ts'
import { RestController, restMethodOf } from '../controllers/rest.ts'
import { andThen } from './eager.ts'
import type { CycleEvent } from './event.ts'

function validate(controller: unknown, name: string): void {
  if (typeof Object(controller).dispatch === 'function') return
  throw new DeadEnd('controller-invalid', `The controller "${name}" has no dispatch() method.`)
}

/** Finds the controller that an event's match names, and runs it. */
export class Dispatcher {
  readonly #controllers: ServiceContainer

  constructor(config: object) {
    this.#controllers = new ServiceContainer('controllers', { ...config, validate })
  }

  /** `undefined` where there is none, which is for the stage's own work to report. */
  find(event: CycleEvent): Controller | undefined {
    try {
      return this.#resolve(event)
    } catch (fault) {
      if (fault instanceof DeadEnd) return undefined
      throw fault
    }
  }

  dispatch(event: CycleEvent): unknown {
    const controller = this.#resolve(event)
    publishDispatch(event)
    return andThen(controller.dispatch(event), (result) => {
      // A controller may also set the result itself, and return nothing.
      if (result !== undefined) event.result = result
      return isResponse(result) ? result : undefined
    })
  }

  /** Kept on the event, so that listeners and the dispatch see the same unshared instance. */
  #resolve(event: CycleEvent): Controller {
    const name = event.match?.controller ?? ''
    if (event.resolved?.name === name) return event.resolved.controller
    if (!this.#controllers.has(name)) {
      const hint = suggestion(name, this.#controllers.names)
      throw new DeadEnd('controller-not-found', `There is no controller "${name}".${hint}`)
    }
    const controller = this.#controllers.get(name) as Controller
    event.resolved = { name, controller }
    return controller
  }
}

/** Once for a request, however often it is forwarded. */
export function publishDispatch(event: CycleEvent): void {
  const { c, match, root } = event
  if (!lifecycleChannel.hasSubscribers || root.dispatchPublished || !match) return
  root.dispatchPublished = true
  const isRest = event.resolved?.controller instanceof RestController
  const action = match.action ?? (isRest ? restMethodOf(event) : 'index')
  const { controller } = match
  const handler = action ? `${controller}/${action}` : controller
  lifecycleChannel.publish({ name: 'dispatch', c, handler, controller, action })
}
