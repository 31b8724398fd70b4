import { dispatchedMethods, lifecycleChannel } from '../../events/lifecycle.ts'
import { routePath } from '../../hono/match-result.ts'
import { ActionController } from '../controllers/action.ts'
import { RestController, restMethodOf } from '../controllers/rest.ts'
import { actionMethod } from '../routing/action-names.ts'
import type { RouteMatch } from '../routing/match.ts'
import type { CycleEvent } from './event.ts'

/** Tells the profiler which route matched. */
export function publishRoute({ c, match, routed }: CycleEvent): void {
  if (!lifecycleChannel.hasSubscribers) return
  const route = (c && routed ? labelOf(routePath(c), match) : match?.route) ?? null
  const params = match?.params ?? {}
  lifecycleChannel.publish({ name: 'route', c, route, params, routeName: match?.route })
}

/**
 * Fills in `:controller` and `:action`. Profiles are grouped by route, and `/media/:action` would
 * put many unrelated pages in one group.
 */
function labelOf(pattern: string, match: RouteMatch | undefined): string {
  return pattern
    .replace(/(:\w+)\{.*?\}(?=\/|$)/g, '$1')
    .replace(/:(controller|action)\b/g, (parameter, name: 'controller' | 'action') => {
      const value = match?.[name] ?? ''
      return /^[\w-]{1,40}$/.test(value) ? value : parameter
    })
}

/** The method that the controller is about to run. */
function methodOf(event: CycleEvent): unknown {
  const controller = event.resolved?.controller
  const action = event.match?.action
  if (controller instanceof RestController) {
    const verb = restMethodOf(event)
    return action ? actionMethod(controller, action) : verb && controller[verb]
  }
  return controller instanceof ActionController
    ? actionMethod(controller, action ?? 'index')
    : controller?.dispatch
}

/** Tells the profiler which controller and action ran: once a request, even if it is forwarded. */
export function publishDispatch(event: CycleEvent): void {
  const { c, match, root } = event
  if (!lifecycleChannel.hasSubscribers || root.dispatchPublished || !match) return
  root.dispatchPublished = true
  const isRest = event.resolved?.controller instanceof RestController
  const action = match.action ?? (isRest ? restMethodOf(event) : 'index')
  const { controller } = match
  const handler = action ? `${controller}/${action}` : controller
  const message = { name: 'dispatch', c, handler, controller, action } as const
  const method = c && methodOf(event)
  if (typeof method === 'function') dispatchedMethods().set(message, method)
  lifecycleChannel.publish(message)
}
