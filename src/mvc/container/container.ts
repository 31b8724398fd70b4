import { suggestion } from '../../broker/checks.ts'
import { buildChannel } from '../../events/application.ts'
import { activeEntries } from '../config/entries.ts'
import {
  type ContainerConfig,
  checkContainerConfig,
  type Delegator,
  type Factory,
  type Services,
} from './config.ts'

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

/** Building is synchronous, so one stack follows a dependency from any container to any other. */
const building: { owner: object; name: string }[] = []

export class ServiceContainer {
  readonly #label: string
  readonly #config: Partial<PluginManagerConfig<unknown>>
  readonly #dependencies: Container
  readonly #ready: Map<string, unknown>
  readonly #aliases: Map<string, string>
  readonly #delegators: Map<string, Delegator[]>
  readonly #factories = new Map<string, Factory>()
  readonly #instances = new Map<string, unknown>()

  constructor(label: string, settings: object) {
    this.#config = settings
    const { validate: _, parent, ...config } = this.#config
    checkContainerConfig(config, label)
    this.#label = label
    this.#dependencies = parent ?? (this as Container)
    this.#ready = new Map(activeEntries(config.services))
    this.#aliases = new Map(activeEntries(config.aliases))
    this.#delegators = new Map(activeEntries(config.delegators))
    for (const [name, Class] of activeEntries(config.invokables)) {
      this.#factories.set(name, (_container, _name, options) => new Class(options as never))
    }
    for (const [name, factory] of activeEntries(config.factories)) {
      this.#factories.set(name, factory)
    }
    for (const alias of this.#aliases.keys()) this.#resolve(alias)
  }

  /** The names that are defined outright. Abstract factories may know more. */
  get names(): string[] {
    return [...this.#ready.keys(), ...this.#factories.keys(), ...this.#aliases.keys()]
  }

  has(wanted: string): boolean {
    const name = this.#resolve(wanted)
    return this.#ready.has(name) || this.#factoryOf(name) !== undefined
  }

  get(wanted: string, options?: unknown): unknown {
    const name = this.#resolve(wanted)
    const isShared = options === undefined && this.#shares(name) && this.#shares(wanted)
    if (isShared && this.#instances.has(name)) return this.#instances.get(name)
    const isReady = this.#ready.has(name) && options === undefined
    const instance = isReady ? this.#adopt(name) : this.#build(name, options, isShared)
    if (this.#config.validate?.(instance, name) === false) {
      throw new TypeError(`"${name}" is not valid in ${this.#label}: validate() refused it.`)
    }
    if (isShared) this.#instances.set(name, instance)
    return instance
  }

  #shares(name: string): boolean {
    const { shared } = this.#config
    return (typeof shared === 'object' ? shared?.[name] : shared) !== false
  }

  #resolve(wanted: string): string {
    if (!this.#aliases.has(wanted)) return wanted
    const path = [wanted]
    for (let name = this.#aliases.get(wanted); name !== undefined; name = this.#aliases.get(name)) {
      if (path.includes(name)) {
        throw new Error(`The aliases go round in a circle: ${[...path, name].join(' -> ')}.`)
      }
      path.push(name)
    }
    return path.at(-1) as string
  }

  #factoryOf(name: string): Factory | undefined {
    const defined = this.#factories.get(name)
    if (defined) return defined
    const able = (this.#config.abstractFactories || []).find((factory) =>
      factory.canCreate(this.#dependencies, name),
    )
    return able?.create.bind(able)
  }

  #adopt(name: string): unknown {
    return this.#tracked(name, () => this.#delegated(name, () => this.#ready.get(name), undefined))
  }

  #build(name: string, options: unknown, shared: boolean): unknown {
    const neededBy = building.at(-1)?.name
    const factory = this.#factoryOf(name)
    if (!factory) throw this.#unknown(name, neededBy)
    const started = performance.now()
    let failed = true
    try {
      return this.#tracked(name, () => {
        const create = (): unknown => factory(this.#dependencies, name, options)
        const instance = this.#delegated(name, create, options)
        for (const initialize of this.#config.initializers || []) {
          initialize(instance, this.#dependencies)
        }
        failed = false
        return instance
      })
    } finally {
      if (buildChannel.hasSubscribers) {
        const durationMs = performance.now() - started
        const container = this.#label
        buildChannel.publish({ container, service: name, neededBy, shared, failed, durationMs })
      }
    }
  }

  #delegated(name: string, create: () => unknown, options: unknown): unknown {
    const outermost = (this.#delegators.get(name) ?? []).reduce<() => unknown>(
      (inner, delegator) => () => delegator(this.#dependencies, name, inner, options),
      create,
    )
    return outermost()
  }

  #tracked(name: string, make: () => unknown): unknown {
    if (building.some((step) => step.owner === this && step.name === name)) {
      const path = [...building.map((step) => step.name), name].join(' -> ')
      throw new Error(`Circular dependency: ${path}. Let one of them look the other up when used.`)
    }
    building.push({ owner: this, name })
    try {
      return make()
    } finally {
      building.pop()
    }
  }

  #unknown(name: string, neededBy: string | undefined): Error {
    if (this.#ready.has(name)) {
      return new Error(`"${name}" is a ready object, and takes no options. Give it a factory.`)
    }
    const needed = neededBy === undefined ? '' : `, which "${neededBy}" needs`
    const others = this.names.filter((other) => this.has(other))
    return new Error(`There is no "${name}" in ${this.#label}${needed}.${suggestion(name, others)}`)
  }
}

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
  return new ServiceContainer('plugins', config) as Container<object, Plugin>
}
