import { EventBus, type Listener } from '../../events/bus.ts'
import type { Controller } from '../controllers/controller.ts'
import type { CycleEvent, MvcEvent } from './event.ts'

type ControllerClass = abstract new (...args: never[]) => Controller

type EventName =
  | 'bootstrap'
  | 'route'
  | 'dispatch'
  | 'forward'
  | 'render'
  | 'finish'
  | 'dispatch.error'
  | 'render.error'

/** The application's events. Each method that attaches returns the function that detaches. */
export interface MvcEvents {
  /** The highest priority runs first, default 1. A stage's built-in step runs at 0. */
  on(name: EventName | (string & {}), listener: Listener<MvcEvent>, priority?: number): () => void
  /** Listens to the dispatch of one controller class and its subclasses, also by `forward`. */
  onDispatch(type: ControllerClass, listener: Listener<MvcEvent>, priority?: number): () => void
  /** Emits an event of your own. */
  emit(name: string, event: MvcEvent): Promise<unknown>
}

export class CycleBus extends EventBus<CycleEvent> {
  /** Set once the controllers exist, which is after the modules' `init`. */
  controllerOf: (event: CycleEvent) => Controller | undefined = () => undefined

  constructor() {
    super('mvc')
  }

  onDispatch(type: ControllerClass, listener: Listener<MvcEvent>, priority = 1): () => void {
    if (typeof type !== 'function') {
      throw new TypeError('onDispatch() takes a controller class, then the listener.')
    }
    const when = (event: CycleEvent): boolean => this.controllerOf(event) instanceof type
    const detachers = ['dispatch', 'forward'].map((name) =>
      this.subscribe(name, { listener, priority, when }, this.onDispatch),
    )
    return () => {
      for (const detach of detachers) detach()
    }
  }
}
