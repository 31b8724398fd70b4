import { isResponse } from '../../broker/is-response.ts'
import { didYouMean } from '../../options/rules.ts'
import { ServiceContainer } from '../container/service-container.ts'
import { type Controller, DispatchError } from '../controllers/controller.ts'
import { andThen } from '../maybe-async.ts'
import type { RenamedActions } from '../routing/renamed-actions.ts'
import type { CycleEvent } from './event.ts'
import { publishDispatch } from './publish.ts'

function validate(controller: unknown, name: string): void {
  if (typeof Object(controller).dispatch === 'function') return
  throw new DispatchError(
    'controller-invalid',
    `The controller "${name}" has no dispatch() method.`,
  )
}

/** Finds the controller that an event's match names, and runs it. */
export class Dispatcher {
  readonly #controllers: ServiceContainer

  constructor(config: object, renamed: RenamedActions) {
    this.#controllers = new ServiceContainer('controllers', {
      ...config,
      validate(controller: unknown, name: string): void {
        validate(controller, name)
        renamed.checkBuilt(name, controller as Controller)
      },
    })
  }

  /** Warns if there is no such controller. A listener may still send the request to another. */
  warnIfMissing(subject: string, name: unknown): void {
    if (!name || this.#mayHave(`${name}`)) return
    const hint = didYouMean(`${name}`, this.#controllers.names)
    console.warn(`${subject} names the controller "${name}", but there is none.${hint}`)
  }

  #mayHave(name: string): boolean {
    try {
      return this.#controllers.has(name)
    } catch {
      // An abstract factory may be unable to answer until the application has started.
      return true
    }
  }

  /** Returns `undefined` if there is no such controller. `dispatch` reports that as a 404. */
  find(event: CycleEvent): Controller | undefined {
    try {
      return this.#resolve(event)
    } catch (cause) {
      if (cause instanceof DispatchError) return undefined
      throw cause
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
      const hint = didYouMean(name, this.#controllers.names)
      throw new DispatchError('controller-not-found', `There is no controller "${name}".${hint}`)
    }
    const controller = this.#controllers.get(name) as Controller
    event.resolved = { name, controller }
    return controller
  }
}
