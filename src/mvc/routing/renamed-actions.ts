import { activeEntries } from '../config/entries.ts'
import type { ApplicationConfig } from '../config/types.ts'
import { actionNames, actionsOf, formerName } from './action-names.ts'

/**
 * Warns once of each action that earlier versions named otherwise. A guard that compares
 * `match.action` with the former name no longer matches, and lets everyone through.
 */
export class RenamedActions {
  readonly #warned = new Set<string>()
  readonly #checked = new WeakSet<object>()

  /** Checks all that can be seen without building a controller. */
  checkConfig({ controllers, routes, commands }: ApplicationConfig): void {
    const { invokables, services } = controllers || {}
    for (const [name, each] of activeEntries<unknown>(invokables)) {
      this.#checkMethods(name, Object(each).prototype)
    }
    for (const [name, each] of activeEntries<unknown>(services)) this.#checkMethods(name, each)
    for (const [name, { defaults }] of activeEntries(routes)) {
      this.#check(`${defaults?.controller ?? name}`, `${defaults?.action ?? ''}`)
    }
    for (const [, { controller = '', action }] of activeEntries(commands)) {
      this.#check(controller, `${action ?? ''}`)
    }
  }

  /** What a factory makes, and actions that are fields, show only once the controller is built. */
  checkBuilt(name: string, controller: object): void {
    // By its class, since a controller that is not shared is built for each request.
    const kind =
      controller.constructor === Object ? controller : (controller.constructor ?? controller)
    if (this.#checked.has(kind)) return
    this.#checked.add(kind)
    this.#checkMethods(name, controller)
  }

  #checkMethods(name: string, controller: unknown): void {
    for (const action of actionsOf(Object(controller))) this.#check(name, action)
  }

  #check(controller: string, spelling: string): void {
    const [former, { action, method }] = [formerName(spelling), actionNames(spelling)]
    const key = `${controller}/${former}`
    if (former === action || this.#warned.has(key)) return
    this.#warned.add(key)
    console.warn(
      `The action "${former}" of "${controller}" is now "${action}" in event.match.action. A guard that compares with "${former}" no longer matches, so update it. To end this warning, write ${method}() and "${action}".`,
    )
  }
}
