import { buildChannel } from '../../events/application.ts'
import { didYouMean } from '../../options/rules.ts'
import { activeEntries } from '../config/entries.ts'
import { currentBuild, trackBuild, trackReuse } from './build-stack.ts'
import { checkContainerConfig, type Delegator, type Factory } from './config.ts'
import type { Container, PluginManagerConfig } from './container.ts'

/** The implementation behind every container: the app's, the controllers' and the plugins'. */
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
    for (const alias of this.#aliases.keys()) this.#resolveAlias(alias)
  }

  /** The names that are defined outright. Abstract factories may know more. */
  get names(): string[] {
    return [...this.#ready.keys(), ...this.#factories.keys(), ...this.#aliases.keys()]
  }

  has(wanted: string): boolean {
    const name = this.#resolveAlias(wanted)
    return this.#ready.has(name) || this.#factoryOf(name) !== undefined
  }

  get(wanted: string, options?: unknown): unknown {
    const name = this.#resolveAlias(wanted)
    const isShared = options === undefined && this.#isShared(name) && this.#isShared(wanted)
    if (isShared && this.#instances.has(name)) {
      const kept = this.#instances.get(name)
      trackReuse(kept)
      return kept
    }
    const isReady = this.#ready.has(name) && options === undefined
    const instance = isReady ? this.#wrapReady(name) : this.#build(name, options, isShared)
    if (this.#config.validate?.(instance, name) === false) {
      throw new TypeError(`"${name}" is not valid in ${this.#label}: validate() refused it.`)
    }
    if (isShared) this.#instances.set(name, instance)
    return instance
  }

  #isShared(name: string): boolean {
    const { shared } = this.#config
    return (typeof shared === 'object' ? shared?.[name] : shared) !== false
  }

  #resolveAlias(wanted: string): string {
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
    const abstract = (this.#config.abstractFactories || []).find((factory) =>
      factory.canCreate(this.#dependencies, name),
    )
    return abstract?.create.bind(abstract)
  }

  #wrapReady(name: string): unknown {
    return trackBuild(this, name, () =>
      this.#applyDelegators(name, () => this.#ready.get(name), undefined),
    )
  }

  #build(name: string, options: unknown, shared: boolean): unknown {
    const neededBy = currentBuild()?.name
    const factory = this.#factoryOf(name)
    if (!factory) throw this.#notFoundError(name, neededBy)
    const started = performance.now()
    // Following a build past its awaits has a cost, which a plain factory that runs for each request
    // should not pay. With options, a factory may ask for its own service, as for a tree.
    const isAsync = Object(factory)[Symbol.toStringTag] === 'AsyncFunction'
    const follow = shared || (isAsync && options === undefined)
    const onRejected = (): void => void (shared && this.#instances.delete(name))
    let failed = true
    try {
      const make = (): unknown => {
        const create = (): unknown => factory(this.#dependencies, name, options)
        const instance = this.#applyDelegators(name, create, options)
        for (const initialize of this.#config.initializers || []) {
          initialize(instance, this.#dependencies)
        }
        failed = false
        return instance
      }
      return trackBuild(this, name, make, { follow, onRejected })
    } finally {
      if (buildChannel.hasSubscribers) {
        const durationMs = performance.now() - started
        const container = this.#label
        buildChannel.publish({ container, service: name, neededBy, shared, failed, durationMs })
      }
    }
  }

  #applyDelegators(name: string, create: () => unknown, options: unknown): unknown {
    const outermost = (this.#delegators.get(name) ?? []).reduce<() => unknown>(
      (inner, delegator) => () => delegator(this.#dependencies, name, inner, options),
      create,
    )
    return outermost()
  }

  #notFoundError(name: string, neededBy: string | undefined): Error {
    if (this.#ready.has(name)) {
      return new Error(`"${name}" is a ready object, and takes no options. Give it a factory.`)
    }
    const needed = neededBy === undefined ? '' : `, which "${neededBy}" needs`
    const others = this.names.filter((other) => this.has(other))
    return new Error(`There is no "${name}" in ${this.#label}${needed}.${didYouMean(name, others)}`)
  }
}
