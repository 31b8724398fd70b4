import { warnOfEach } from '../../broker/option-rules.ts'
import { must } from '../../options/rules.ts'
import type { ContainerConfig, Services } from './config.ts'
import { ServiceContainer } from './service-container.ts'

/** Builds services when they are first asked for. */
export interface Container<Known = Services, Made = unknown> {
  /** With `options`, which go to the factory or constructor, the instance is always a fresh one. */
  get<Name extends keyof Known & string>(name: Name, options?: unknown): Known[Name]
  get<Service extends Made = Made, Name extends string = string>(
    name: Name extends keyof Known ? never : Name,
    options?: unknown,
  ): Service
  has(name: string): boolean
}

export interface PluginManagerConfig<Plugin, Known = Services>
  extends ContainerConfig<Plugin, Known> {
  /** Refuses a plugin by returning `false` or by throwing. */
  validate(plugin: unknown, name: string): unknown
  /** What the factories get as their container. Its services are not handed out as plugins. */
  parent?: Container<Known>
}

const parentRule = must(
  'a container',
  (parent) => parent == null || typeof Object(parent).get === 'function',
  { secret: true },
)

/**
 * Makes a service container. The type argument gives typed lookups.
 * @example
 * const container = createContainer<{ db: Db; albums: Albums }>({
 *   services: { db },
 *   factories: { albums: (container) => new Albums(container.get('db')) },
 * })
 */
export function createContainer<Known = Services>(
  config: ContainerConfig<unknown, Known> = {},
): Container<Known> {
  return new ServiceContainer('container', config) as Container<Known>
}

/**
 * Makes a container for one kind of thing, which checks all that it hands out.
 * @example
 * const filters = createPluginManager<Filter>({
 *   validate: (plugin) => plugin instanceof Filter,
 *   invokables: { thumbnail: Thumbnail },
 * })
 * filters.get('thumbnail', { width: 75 })
 */
export function createPluginManager<Plugin = unknown, Known = Services>(
  config: PluginManagerConfig<NoInfer<Plugin>, Known>,
): Container<object, Plugin> {
  if (typeof config?.validate !== 'function') {
    throw new TypeError('createPluginManager() needs a "validate" function.')
  }
  warnOfEach('createPluginManager()', parentRule(config.parent, 'parent'))
  return new ServiceContainer('plugins', config) as Container<object, Plugin>
}
