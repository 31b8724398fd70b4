import { anything, nullable, warnOfEach } from '../broker/option-rules.ts'
import { callable, shape } from '../options/rules.ts'
import type { Application } from './application.ts'
import type { ApplicationConfig } from './config/types.ts'
import type { MvcEvents } from './cycle/bus.ts'

export interface Module {
  name: string
  config?: ApplicationConfig
  /** Runs as the module loads, before any configuration is merged. */
  init?(loading: { events: MvcEvents; modules: readonly string[] }): unknown
  /** Runs once the container is ready. Middleware added to `app` here stands before the routes. */
  onBootstrap?(application: Application): unknown
}

const knownKeys = shape({ name: anything, config: anything, init: anything, onBootstrap: anything })
const hooks = shape({ init: nullable(callable), onBootstrap: nullable(callable) })

/**
 * Gives a module its types, and checks its keys.
 * @example
 * const shop = defineModule({ name: 'shop', config: { routes, controllers, views } })
 */
export function defineModule(module: Module): Module {
  checkModules([module])
  const subject = `The module "${module.name}"`
  const [unknownKey] = knownKeys(module, '')
  if (unknownKey) throw new TypeError(`${subject}: ${unknownKey} Settings go under "config".`)
  warnOfEach(subject, hooks({ init: module.init, onBootstrap: module.onBootstrap }, ''))
  return module
}

export function checkModules(modules: readonly Module[]): void {
  const names = new Set<string>()
  for (const module of modules as readonly unknown[]) {
    if (typeof module === 'function') {
      throw new TypeError(`A module must be an object. Did you mean to call ${module.name}()?`)
    }
    const { name } = Object(module)
    if (typeof name !== 'string' || name === '') throw new TypeError('A module needs a "name".')
    if (names.has(name)) throw new TypeError(`The module "${name}" is listed twice.`)
    names.add(name)
  }
}
