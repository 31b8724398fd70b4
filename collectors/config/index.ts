import {
  type Captured,
  type Collector,
  collectorState,
  defineCollector,
  type Scope,
} from '../../src/authoring/index.ts'
import {
  captureConstant,
  contain,
  givesOwnData,
  maskerOf,
  needsNoMasking,
  warnAboutOptions,
} from '../../src/authoring/internal.ts'
import {
  buildChannel,
  type Composition,
  compositionChannel,
  compositions,
} from '../../src/events/application.ts'
import { watchRouters } from '../../src/hono/route-table.ts'
import { honoVersion } from '../../src/hono/version.ts'
import { anyObject } from '../../src/options/rules.ts'
import { runtime } from '../../src/runtime/index.ts'
import { type ApplicationData, type BuiltService, captureApplication } from './application.ts'
import { type RouteRow, routeReader } from './routes.ts'
import { LANTERN_VERSION } from './versions.ts'

export interface ConfigData {
  /** The `config` option, or else the MVC layer's merged configuration, at the first request. */
  config: unknown
  versions: Captured<{
    node: string
    /** Present on any other runtime, whose `node` is the version that it imitates. */
    runtime?: { name: string; version: string | null }
    hono: string | null
    lantern: string
  }>
  /** As it was at the first request. */
  environment: Captured<Record<string, string>>
  routes: Captured<RouteRow[]>
  /** False if the router could not be watched, so that `routes` has only those that matched. */
  allRoutes: boolean
  /** Present under the MVC layer. */
  application?: Captured<ApplicationData>
  /** The merged configuration, where `config` is something else. */
  merged?: Captured<unknown>
  /** Present if a container built anything. Services are listed as they were finished. */
  built?: { count: number; services: BuiltService[] }
}

export interface ConfigState {
  composition: Composition | undefined
  built: ConfigData['built']
}

export interface ConfigCollectorOptions {
  /** What to show. Default: the `config` option of `lantern()`. */
  config?: object | undefined
}

const MAX_BUILT = 500

/** Node turns a throw in a channel's listener into an uncaught exception. */
function withState(work: (state: ConfigState) => void): void {
  contain('config', () => {
    const state = collectorState<ConfigState>('config')
    if (state) work(state)
  })
}

function watch(): () => void {
  const undos = [
    watchRouters(),
    compositionChannel.listen((composition) =>
      withState((state) => {
        state.composition = composition
      }),
    ),
    buildChannel.listen((message) =>
      withState((state) => {
        const { neededBy = null, ...build } = message
        state.built ??= { count: 0, services: [] }
        if (state.built.count++ < MAX_BUILT) state.built.services.push({ ...build, neededBy })
      }),
    ),
  ]
  return () => {
    for (const undo of undos) undo()
  }
}

/**
 * The app's configuration, versions, the environment and the route table. Under the MVC layer
 * also the modules, the source of each value, and the services that the request built.
 * @example lantern({ collectors: { config: configCollector({ config: settings }) } })
 */
export function configCollector(
  options: ConfigCollectorOptions = {},
): Collector<ConfigData, ConfigState> {
  const { config } = warnAboutOptions('configCollector', options, { config: anyObject })
  let constants: Pick<ConfigData, 'versions' | 'environment'> | undefined
  let given: unknown
  const routesOf = routeReader()
  const applications = new WeakMap<Composition, ReturnType<typeof captureApplication>>()

  function configOf({ composition }: ConfigState, scope: Scope) {
    // `lanternModule()` passes the merged configuration, so plain Hono routes show it too.
    const ofConfig = config && compositions.get(config)
    const from = composition ?? ofConfig
    if (config && !ofConfig) given ??= captureConstant(scope, config)
    if (!from) return { config: given ?? null }
    const known = applications.get(from) ?? captureApplication(from, scope)
    applications.set(from, known)
    const { application, merged } = known
    return given ? { config: given, application, merged } : { config: merged, application }
  }

  return defineCollector({
    name: 'config',
    builtinPanel: true,
    setup: watch,
    start: (): ConfigState => ({ composition: undefined, built: undefined }),
    collect: givesOwnData(
      (c, state, scope): ConfigData => {
        constants ??= {
          versions: captureConstant(scope, {
            node: process.versions.node,
            ...(runtime.name !== 'Node' && {
              runtime: { name: runtime.name, version: runtime.version ?? null },
            }),
            hono: honoVersion(),
            lantern: LANTERN_VERSION,
          }),
          environment: captureConstant(
            scope,
            maskerOf(scope).maskEnvironment(runtime.environment()),
          ),
        }
        const data: ConfigData = Object.assign(
          configOf(state, scope),
          constants,
          routesOf(c, scope),
        )
        if (state.built) data.built = state.built
        return data
      },
      ['built'],
    ),
    entry: needsNoMasking(({ versions, environment, application, built }) => ({
      label: 'Hono',
      value: versions.hono ?? 'config',
      icon: 'config',
      details: {
        [versions.runtime?.name ?? 'Node']:
          (versions.runtime ? versions.runtime.version : versions.node) ?? 'unknown',
        Hono: versions.hono ?? 'unknown',
        Lantern: versions.lantern,
        NODE_ENV: environment.NODE_ENV ?? 'unset',
        ...(application && { Modules: application.modules.length }),
        ...(built && { 'Services built': built.count }),
      },
    })),
  })
}
