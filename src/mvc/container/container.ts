import type { NearMiss } from '../../broker/near-miss.ts'
import { warnOfEach } from '../../broker/option-rules.ts'
import { must } from '../../options/rules.ts'
import type { ContainerConfig, Definitions, Services } from './config.ts'
import { ServiceContainer } from './service-container.ts'

/** A name that the types leave out is allowed, unless it looks like a slip for one that they have. */
type Undeclared<Name extends string, Known, Options> = Name extends keyof Known
  ? never
  : [NearMiss<Name, keyof Known | keyof Options>] extends [never]
    ? Name
    : `Did you mean ${NearMiss<Name, keyof Known | keyof Options>}?`

type OptionsOf<Name, Options> = Name extends keyof Options ? Options[Name] : unknown

/** Builds services when they are first asked for. */
export interface Container<Known = Services, Made = unknown, Options = object> {
  /** With `options`, which go to the factory or constructor, the instance is always a fresh one. */
  get<Name extends keyof Known & string>(name: Name, options?: unknown): Known[Name]
  get<Service extends Made = Made, Name extends string = string>(
    name: Undeclared<Name, Known, Options>,
    options?: NoInfer<OptionsOf<Name, Options>>,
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
  config: ContainerConfig<unknown, Known> & NoInfer<Definitions<Known>> = {},
): Container<Known> {
  return new ServiceContainer('container', config) as Container<Known>
}

/**
 * Makes a container for one kind of thing, which checks all that it hands out. The third type
 * argument gives the options of each plugin by name.
 * @example
 * const filters = createPluginManager<Filter, Services, { thumbnail: { width: number } }>({
 *   validate: (plugin) => plugin instanceof Filter,
 *   invokables: { thumbnail: Thumbnail },
 * })
 * filters.get('thumbnail', { width: 75 })
 */
export function createPluginManager<Plugin = unknown, Known = Services, Options = object>(
  config: PluginManagerConfig<NoInfer<Plugin>, Known>,
): Container<object, Plugin, Options> {
  if (typeof config?.validate !== 'function') {
    throw new TypeError('createPluginManager() needs a "validate" function.')
  }
  warnOfEach('createPluginManager()', parentRule(config.parent, 'parent'))
  return new ServiceContainer('plugins', config) as Container<object, Plugin, Options>
}
