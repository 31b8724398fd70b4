import type { ContainerConfig } from '../container/config.ts'
import type { Container } from '../container/container.ts'
import { ServiceContainer } from '../container/service-container.ts'
import type { CycleBus } from '../cycle/bus.ts'
import type { EventFactory, MvcEvent } from '../cycle/event.ts'
import type { Routes } from '../routing/routes.ts'
import { type Flash, flash } from './flash.ts'
import { type Form, form } from './form.ts'
import { type Forward, forward } from './forward.ts'
import { type Params, params } from './params.ts'
import { type Redirect, redirect, type Url, url } from './url.ts'

/**
 * Makes the helper for one event, the first time that `event.<name>` is read.
 * @example
 * const user: ControllerPlugin = ({ c }) => c?.get('session').get('user')
 * const config = { controllerPlugins: { services: { user } } }
 */
export type ControllerPlugin = (event: MvcEvent) => unknown

/**
 * The helpers on the event. Add the types of your own by declaration merging.
 * @example
 * declare module 'hono-lantern/mvc' {
 *   interface ControllerPlugins { user: User | null }
 * }
 */
export interface ControllerPlugins {
  readonly params: Params
  readonly url: Url
  readonly redirect: Redirect
  readonly forward: Forward
  readonly flash: Flash
  readonly form: Form
}

interface PluginDependencies {
  parent: Container
  routes: Routes
  bus: CycleBus
  createEvent: EventFactory
}

function validate(plugin: unknown, name: string): void {
  if (typeof plugin === 'function') return
  throw new TypeError(`The controller plugin "${name}" must be a function that takes the event.`)
}

export function createPlugins(
  config: ContainerConfig<ControllerPlugin> | undefined,
  { parent, routes, bus, createEvent }: PluginDependencies,
): ServiceContainer {
  const builtIn: Record<string, ControllerPlugin> = {
    params,
    url: (event) => url(event, routes),
    redirect,
    forward: (event) => forward(event, bus, createEvent),
    flash,
    form,
  }
  // Leave out a built-in that the app has a factory for: `services` would win over the factory.
  const kept = Object.entries(builtIn).filter(([name]) => !config?.factories?.[name])
  const services = { ...Object.fromEntries(kept), ...config?.services }
  return new ServiceContainer('controllerPlugins', { ...config, services, parent, validate })
}
