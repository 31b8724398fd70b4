import { suggestion } from '../broker/checks.ts'
import type { Application } from './application.ts'
import type { ApplicationConfig } from './config/types.ts'
import type { MvcEvents } from './cycle/events.ts'

export interface Module {
  name: string
  config?: ApplicationConfig
  /** Runs as the module loads, before any configuration is merged. */
  init?(loading: { events: MvcEvents; modules: readonly string[] }): unknown
  /** Runs once the container is ready. Middleware added to `app` here stands before the routes. */
  onBootstrap?(application: Application): unknown
}

const KEYS = ['name', 'config', 'init', 'onBootstrap']

/**
 * Gives a module its types, and checks its keys.
 * @example
 * const shop = defineModule({ name: 'shop', config: { routes, controllers, views } })
 */
export function defineModule(module: Module): Module {
  checkModules([module])
  for (const key of Object.keys(module)) {
    if (KEYS.includes(key)) continue
    const hint = suggestion(key, KEYS)
    throw new TypeError(
      `The module "${module.name}" has no "${key}".${hint} Settings go under "config".`,
    )
  }
  return module
}

export function checkModules(modules: readonly Module[]): void {
  if (!Array.isArray(modules)) throw new TypeError('"modules" must be a list.')
  const names = new Set<string>()
  for (const module of modules as unknown[]) {
    if (typeof module === 'function') {
      throw new TypeError(`A module must be an object. Did you mean to call ${module.name}()?`)
    }
    const { name } = Object(module)
    if (typeof name !== 'string' || name === '') throw new TypeError('A module needs a "name".')
    if (names.has(name)) throw new TypeError(`The module "${name}" is listed twice.`)
    names.add(name)
  }
}
