import { type Env, Hono } from 'hono'
import {
  type Broker,
  type BrokerOptions,
  createBroker,
  type UntypedServices,
} from '../broker/index.ts'
import { nullable } from '../broker/option-rules.ts'
import { type Composition, compositions } from '../events/application.ts'
import { checkOptions } from '../options/check.ts'
import { must, type Rules } from '../options/rules.ts'
import { activeEntries, activeFields } from './config/entries.ts'
import { loadConfigFiles } from './config/files.ts'
import { isPlainObject, mergeConfig } from './config/merge.ts'
import type { ApplicationConfig } from './config/types.ts'
import type { Services } from './container/config.ts'
import type { Container } from './container/container.ts'
import { ServiceContainer } from './container/service-container.ts'
import { CycleBus, type MvcEvents } from './cycle/bus.ts'
import { Cycle } from './cycle/cycle.ts'
import { Dispatcher } from './cycle/dispatcher.ts'
import { type CommandStreams, EntryPoints } from './cycle/entry-points.ts'
import { type EventFactory, eventFactory } from './cycle/event.ts'
import { consoleOutput, httpOutput } from './cycle/output.ts'
import { Renderer } from './cycle/renderer.ts'
import { checkModules, type Module } from './module.ts'
import { createPlugins } from './plugins/index.ts'
import { Commands } from './routing/commands.ts'
import { RenamedActions } from './routing/renamed-actions.ts'
import { Routes } from './routing/routes.ts'

export interface ApplicationOptions<E extends Env = Env> {
  modules?: readonly Module[]
  /** Paths or patterns of JSON, JS or TS files, merged in order after the modules. */
  configFiles?: readonly string[]
  /** The folder that `configFiles` are relative to. Default: the working directory. */
  root?: string | URL
  /** Merged last. */
  config?: ApplicationConfig
  /** Your own Hono app, whose other routes and `notFound` stay its own. */
  app?: Hono<E>
}

/** Declaring `broker` among the container's services types it everywhere. */
type DeclaredServices = Services extends { broker: Broker<infer Known> } ? Known : UntypedServices

export interface Application<BrokerServices = DeclaredServices, E extends Env = Env> {
  app: Hono<E>
  /** Besides your own services it has `config`, `events` and `broker`. */
  container: Container
  events: MvcEvents
  broker: Broker<BrokerServices>
  config: ApplicationConfig
  /** Runs a console command, and resolves to its exit code. */
  run(argv: readonly string[], streams?: CommandStreams): Promise<number>
}

const isString = (value: unknown): boolean => typeof value === 'string'

const OPTION_RULES: Rules = {
  modules: must('a list', Array.isArray, { secret: true }),
  configFiles: must('a list of paths or patterns', (value) => [value].flat().every(isString)),
  root: must('a path or a file URL', (value) => isString(value) || value instanceof URL),
  config: must('a plain object', isPlainObject, { secret: true }),
  app: nullable(must('a Hono app', (value) => typeof Object(value).on === 'function')),
}

/**
 * Loads the modules, merges the configuration, and mounts the routes on a Hono app. The type
 * argument gives the broker's services.
 * @example
 * const { app } = await createApplication({ modules: [shop], configFiles: ['config/*.json'] })
 * serve(app)
 */
export async function createApplication<BrokerServices = DeclaredServices, E extends Env = Env>(
  options: ApplicationOptions<E> = {},
): Promise<Application<BrokerServices, E>> {
  checkOptions('createApplication', options, OPTION_RULES)
  const bus = new CycleBus()
  const composition = await loadConfig(options, bus)
  const config = composition.config as ApplicationConfig
  const container = containerFor(config, bus)
  const routes = new Routes(config.routes)
  const commands = new Commands(config.commands)
  const app = (options.app ?? new Hono()) as Hono<Env>
  const application: Application = {
    app,
    container,
    events: bus,
    broker: container.get('broker'),
    config,
    run: (argv, streams = {}) => entryPoints.command(commands, argv, streams),
  }

  const plugins = createPlugins(config.controllerPlugins, {
    parent: container,
    routes,
    bus,
    createEvent: (start) => createEvent(start),
  })
  const createEvent: EventFactory = eventFactory(application, plugins)
  const http = httpOutput(new Renderer(config.views ?? {}))
  const terminal = consoleOutput((argv) => commands.explain(argv))
  const renamed = new RenamedActions()
  const dispatcher = new Dispatcher({ ...config.controllers, parent: container }, renamed)
  const outputFor = ({ c }: { c: unknown }) => (c ? http : terminal)
  const cycle = new Cycle({ bus, dispatcher, composition, outputFor })
  const entryPoints = new EntryPoints(cycle, createEvent)

  if (!options.app) app.notFound(entryPoints.notFound(http))
  attachListeners(application)
  for (const module of options.modules ?? []) await module.onBootstrap?.(application)
  await bus.emit('bootstrap', createEvent({}))
  for (const [name, { defaults }] of activeEntries(config.routes)) {
    dispatcher.warnIfMissing(`The route "${name}"`, defaults?.controller)
  }
  for (const [syntax, { controller }] of activeEntries(config.commands)) {
    dispatcher.warnIfMissing(`The command "${syntax}"`, controller)
  }
  renamed.checkConfig(config)
  routes.mount(app, (c, match) => entryPoints.request(c, match))
  return application as unknown as Application<BrokerServices, E>
}

/** Runs the modules' `init`, then merges their configuration, the files and the inline config. */
async function loadConfig(options: Omit<ApplicationOptions, 'app'>, events: MvcEvents) {
  const { modules = [], configFiles = [], root, config = {} } = options
  checkModules(modules)
  const names = modules.map(({ name }) => name)
  for (const module of modules) await module.init?.({ events, modules: names })
  const files = await loadConfigFiles([configFiles].flat(), root)
  const merged = mergeConfig([
    ...modules.map((module) => ({ source: `module ${module.name}`, config: module.config ?? {} })),
    ...files,
    { source: 'inline config', config },
  ])
  const composition: Composition = { modules: names, files: files.map((f) => f.source), ...merged }
  compositions.set(merged.config, composition)
  return composition
}

function containerFor(config: ApplicationConfig, events: MvcEvents): Container {
  const own = config.container || {}
  const broker = (container: Container): Broker => {
    // Drop fields set to `false`: that is how a later source swaps `class` for `service`, say.
    const registrations = activeEntries<unknown>(config.services).map(([id, each]) => [
      id,
      isPlainObject(each) ? activeFields(each) : each,
    ])
    const services: BrokerOptions['services'] = Object.fromEntries(registrations)
    return createBroker({ ...config.broker, services, container })
  }
  return new ServiceContainer('container', {
    ...own,
    services: { config, events, ...own.services },
    factories: { broker, ...own.factories },
  }) as Container
}

function attachListeners({ config, container, events }: Application): void {
  // Two modules may both ask for a listener, which should still hear each event once.
  for (const name of new Set([config.listeners || []].flat())) {
    const listener = container.get<{ attach?(events: MvcEvents): unknown } | undefined>(name)
    if (typeof listener?.attach !== 'function') {
      throw new TypeError(`The service "${name}" is under "listeners", so it needs attach(events).`)
    }
    listener.attach(events)
  }
}
