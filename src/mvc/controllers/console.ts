import type { MvcEvent } from '../cycle/event.ts'
import { type Controller, callAction, cannotDispatch } from './controller.ts'

/**
 * Actions for the command line, which no HTTP request can reach. A returned string is printed, a
 * number is the exit code, and other data is printed as JSON.
 * @example
 * // commands: { 'greet <name>': { controller: 'greeter', action: 'greet' } }
 * class Greeter extends ConsoleController {
 *   greetAction({ params }: ConsoleEvent) {
 *     return `Hello, ${params('name')}`
 *   }
 * }
 */
export abstract class ConsoleController implements Controller {
  dispatch(event: MvcEvent): unknown {
    if (event.c) throw cannotDispatch(this, 'runs from the command line only')
    return callAction(this, event)
  }
}
