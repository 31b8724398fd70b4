import type {
  BrokerOptions,
  Registration,
  ServiceDependencies,
  UntypedServices,
} from '../../broker/index.ts'
import type { ContainerConfig, Definitions, Services } from '../container/config.ts'
import type { Container } from '../container/container.ts'
import type { View } from '../cycle/view.ts'
import type { ControllerPlugin } from '../plugins/index.ts'
import type { CommandConfig } from '../routing/commands.ts'
import type { RouteConfig } from '../routing/routes.ts'

/** Partial, since a later source may change only a part. */
interface ServiceConfig extends Partial<Omit<Registration, 'service' | 'class' | 'factory'>> {
  service?: Registration['service'] | false
  class?: Registration['class'] | false
  factory?: ServiceFactory | false
}

/** Declared as a method, so that a factory may annotate its dependencies with its own types. */
type ServiceFactory = {
  make(dependencies: ServiceDependencies<UntypedServices, unknown, Container>): object
}['make']

/**
 * What modules and config files give. `false` in place of a named item removes it. Any other key
 * is your own, and can be typed by declaration merging.
 * @example
 * declare module 'hono-lantern/mvc' {
 *   interface ApplicationConfig { uploads?: { folder: string } }
 * }
 */
export interface ApplicationConfig {
  container?: ContainerConfig & Definitions<Services>
  controllers?: ContainerConfig
  controllerPlugins?: ContainerConfig<ControllerPlugin>
  /** By name. The first that matches wins. */
  routes?: Record<string, RouteConfig | false>
  /** By syntax, such as `user create <name> [role]`. */
  commands?: Record<string, CommandConfig | false>
  // `CallableFunction` admits a view that annotates its model, and leaves the others inferred.
  views?: Record<string, View | CallableFunction | false>
  /** Container services to attach: each has `attach(events)`. */
  listeners?: string[]
  /** The broker's registrations, by id. */
  services?: Record<string, ServiceConfig | false>
  broker?: Pick<BrokerOptions, 'logger' | 'queue' | 'closeTimeoutMs'>
  [key: string]: unknown
}
