import type { Context } from 'hono'
import { BusEvent } from '../../events/bus.ts'
import type { DispatchErrorKind } from '../../events/lifecycle.ts'
import type { Application } from '../application.ts'
import type { ServiceContainer } from '../container/service-container.ts'
import type { Controller } from '../controllers/controller.ts'
import type { ControllerPlugin, ControllerPlugins } from '../plugins/index.ts'
import type { RouteMatch } from '../routing/match.ts'

/** The one event of a request or command. It holds all their state, and the controller plugins. */
export interface MvcEvent extends BusEvent, ControllerPlugins {
  readonly application: Application
  /** Absent in `bootstrap` and for a console command. */
  readonly c: Context | undefined
  /** A console command's arguments. */
  readonly argv: readonly string[] | undefined
  /** Absent if no route matched. */
  match: RouteMatch | undefined
  /** What the controller returned, and `render` turns into the response. */
  result: unknown
  /** How `render` sends a result that is plain data, and an error. */
  format: 'html' | 'json'
  response: Response | undefined
  error: DispatchErrorKind | undefined
  /** What was thrown, if `error` is `'exception'`. */
  exception: unknown
  /** A plugin by name, which is how to reach one from an abstract factory. */
  plugin<Helper = unknown>(name: string): Helper
}

/** The event as an action of an HTTP controller gets it. */
export interface ActionEvent extends MvcEvent {
  readonly c: Context
  match: RouteMatch
}

/** The event as an action of a `ConsoleController` gets it. */
export interface ConsoleEvent extends MvcEvent {
  readonly argv: readonly string[]
  match: RouteMatch
}

/** The event with its internal fields, which the public `MvcEvent` type hides. */
export type CycleEvent = EventState & MvcEvent

export class EventState extends BusEvent {
  readonly application: Application
  readonly c: Context | undefined
  readonly argv: readonly string[] | undefined
  /** The request's original event. It is another than `this` only during a `forward`. */
  root = this as unknown as CycleEvent
  depth = 0
  match: RouteMatch | undefined
  result: unknown
  format: 'html' | 'json' = 'html'
  response: Response | undefined
  error: DispatchErrorKind | undefined
  exception: unknown
  /** Why the request could not be dispatched, for a developer. */
  reason: string | undefined
  /** Whether one of the application's routes brought the request here. */
  routed: boolean
  resolved: { name: string; controller: Controller } | undefined
  dispatchPublished = false
  views: { name: string; variables: unknown }[] = []
  /** A `Set-Cookie` value for whichever response is sent in the end. */
  cookie: string | undefined
  readonly #plugins: ServiceContainer
  #helpers: Map<string, unknown> | undefined

  constructor(
    application: Application,
    plugins: ServiceContainer,
    { c, argv, match }: Partial<Pick<MvcEvent, 'c' | 'argv' | 'match'>>,
  ) {
    super()
    this.application = application
    this.#plugins = plugins
    this.c = c
    this.argv = argv
    this.match = match
    this.routed = match !== undefined
  }

  plugin(name: string): unknown {
    this.#helpers ??= new Map()
    if (!this.#helpers.has(name)) {
      const plugin = this.#plugins.get(name) as ControllerPlugin
      this.#helpers.set(name, plugin(this as unknown as MvcEvent))
    }
    return this.#helpers.get(name)
  }
}

export type EventFactory = (start: ConstructorParameters<typeof EventState>[2]) => CycleEvent

/** Each plugin is a getter on the application's own class of event, so an unused one costs nothing. */
export function eventFactory(application: Application, plugins: ServiceContainer): EventFactory {
  class MvcEvent extends EventState {}
  const sample = new MvcEvent(application, plugins, {})
  for (const name of new Set(plugins.names)) {
    if (name in sample) {
      throw new TypeError(`The event has a "${name}" already. Give the plugin another name.`)
    }
    Object.defineProperty(MvcEvent.prototype, name, {
      get(this: EventState) {
        return this.plugin(name)
      },
    })
  }
  return (start) => new MvcEvent(application, plugins, start) as CycleEvent
}

export function contextOf({ c }: MvcEvent, plugin: string): Context {
  if (!c) throw new Error(`The "${plugin}" plugin needs an HTTP request, and there is none.`)
  return c
}
