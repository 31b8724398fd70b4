import type { Context, Hono } from 'hono'
import { anything, throwFirst } from '../../broker/option-rules.ts'
import { PUBLISHES_LIFECYCLE } from '../../events/lifecycle.ts'
import { didYouMean, shape } from '../../options/rules.ts'
import { activeEntries, activeFields } from '../config/entries.ts'
import type { MaybePromise } from '../maybe-async.ts'
import { matchOf, type RouteMatch } from './match.ts'
import { type Constraints, RoutePath } from './route-path.ts'

export interface RouteConfig {
  /** Such as `/album[/:action[/:id]]`. A later source may leave it out, to change only the rest. */
  path?: string
  /** A regular expression for each parameter that needs one. */
  constraints?: Record<string, Constraints[string] | false>
  /** Values for what the path leaves out, `controller` and `action` above all. */
  defaults?: Record<string, string | number>
  /** Default: all. */
  methods?: string[] | false
}

export type UrlParams = Record<string, string | number | bigint | null | undefined>

interface Route {
  path: RoutePath
  defaults: Record<string, string>
  methods: string[]
}

const underDefaults = (key: string): string =>
  `There is no option "${key}". Put it under "defaults".`
const knownKeys = shape({
  path: anything,
  constraints: anything,
  defaults: anything,
  methods: anything,
})

function routeOf(name: string, config: RouteConfig): Route {
  const path = new RoutePath(name, config.path as string, activeFields(config.constraints))
  const misplaced = Object.keys(config).filter((key) => key === 'controller' || key === 'action')
  throwFirst(`The route "${name}"`, [...misplaced.map(underDefaults), ...knownKeys(config, '')])
  const defaults = Object.fromEntries(
    activeEntries(config.defaults).map(([key, value]) => [key, String(value)]),
  )
  if (!defaults.controller && !path.names.includes('controller')) {
    throw new TypeError(`The route "${name}" names no controller. Add "defaults.controller".`)
  }
  const methods = [config.methods || 'ALL'].flat().map((method) => method.toUpperCase())
  return { path, defaults, methods: [...new Set(methods)] }
}

/** The named routes. Hono does the matching. */
export class Routes {
  readonly #routes: Map<string, Route>

  constructor(config: Record<string, RouteConfig | false> | undefined) {
    this.#routes = new Map(activeEntries(config).map(([name, each]) => [name, routeOf(name, each)]))
  }

  mount(app: Hono, handle: (c: Context, match: RouteMatch) => MaybePromise<Response>): void {
    for (const [name, { path, defaults, methods }] of this.#routes) {
      const handler = (c: Context): MaybePromise<Response> => {
        // Measured: V8 is several times slower at adding to an object that was made by spreading.
        const params = Object.assign({}, defaults)
        for (const each of path.names) {
          const value = c.req.param(each)
          if (value !== undefined) params[each] = value
        }
        return handle(c, matchOf(name, params))
      }
      // Route tables, Hono's and the toolbar's, show a handler by its name.
      Object.defineProperty(handler, 'name', { value: name })
      app.on(methods, path.patterns(), Object.assign(handler, { [PUBLISHES_LIFECYCLE]: true }))
    }
  }

  pathTo(name: string, params: UrlParams): string {
    const route = this.#routes.get(name)
    if (!route) {
      throw new Error(`There is no route "${name}".${didYouMean(name, this.#routes.keys())}`)
    }
    const given = new Map(activeEntries(params).map(([key, value]) => [key, String(value)]))
    for (const [key, value] of given) {
      if (!route.path.names.includes(key) && value !== route.defaults[key]) {
        throw new TypeError(`The route "${name}" has no parameter "${key}". Is it for the "query"?`)
      }
    }
    return route.path.fill(given, route.defaults)
  }
}
