import type { Context } from 'hono'
import { matchedRoutes } from 'hono/route'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { type Captured, type Collector, defineCollector, type Scope } from '../../src/authoring.ts'
import { readEnvironment } from './environment.ts'
import { routeTableOf, watchRouters } from './route-table.ts'
import { honoVersion, LANTERN_VERSION } from './versions.ts'

export interface RouteRow {
  method: string
  path: string
  name: string
  kind: 'middleware' | 'handler'
}

export interface ConfigData {
  /** The app's own, from the `config` option. */
  config: unknown
  versions: Captured<{ node: string; hono: string | null; lantern: string }>
  /** As it was at the first request. */
  environment: Captured<Record<string, string>>
  routes: Captured<RouteRow[]>
  /** False if the router could not be watched, so that `routes` has only those that matched. */
  allRoutes: boolean
}

export interface ConfigCollectorOptions {
  /** What to show. Default: the `config` option of `lantern()`. */
  config?: object | undefined
}

function rowOf({ method, path, handler }: RouterRoute): RouteRow {
  const { name, length } = findTargetHandler(handler)
  return { method, path, name, kind: length > 1 ? 'middleware' : 'handler' }
}

/**
 * The app's configuration, versions, the environment and the route table.
 * @example lantern({ collectors: { config: configCollector({ config: settings }) } })
 */
export function configCollector({ config }: ConfigCollectorOptions = {}): Collector<ConfigData> {
  let constants: Pick<ConfigData, 'versions' | 'environment'> | undefined
  const tables = new WeakMap<RouterRoute[], { length: number; rows: ConfigData['routes'] }>()

  function routesOf(c: Context, scope: Scope): Pick<ConfigData, 'routes' | 'allRoutes'> {
    const table = routeTableOf(c)
    if (!table) return { routes: scope.capture(matchedRoutes(c).map(rowOf)), allRoutes: false }
    let known = tables.get(table)
    if (known?.length !== table.length) {
      known = { length: table.length, rows: scope.capture(table.map(rowOf)) }
      tables.set(table, known)
    }
    return { routes: known.rows, allRoutes: true }
  }

  return defineCollector({
    name: 'config',
    builtinPanel: true,
    setup: watchRouters,
    collect(c, _state, scope): ConfigData {
      constants ??= {
        versions: scope.capture({
          node: process.versions.node,
          hono: honoVersion(),
          lantern: LANTERN_VERSION,
        }),
        environment: scope.capture(readEnvironment(scope)),
      }
      return { config: config ?? null, ...constants, ...routesOf(c, scope) }
    },
    entry: ({ versions, environment }) => ({
      label: 'Hono',
      value: versions.hono ?? 'config',
      icon: 'config',
      details: {
        Node: versions.node,
        Hono: versions.hono ?? 'unknown',
        Lantern: versions.lantern,
        NODE_ENV: environment.NODE_ENV ?? 'unset',
      },
    }),
  })
}
