import type { CallSite, Profile } from '../profiler/profile.ts'
import { type Exchange, exchangeOf } from './exchange.ts'

export interface Handler {
  /** `middleware` if one answered or threw before the route's handler was reached. */
  kind: 'handler' | 'controller' | 'middleware'
  name: string
  site?: CallSite | undefined
}

/** The function that answered a request, if one is known to have. */
export function handlerOf(profile: Profile): Handler | undefined {
  const { chain, controller, action, actionSite }: Partial<Exchange> = exchangeOf(profile) ?? {}
  if (!Array.isArray(chain)) return undefined
  // Its step is the MVC layer's own function, whose line says nothing about the controller.
  if (controller) {
    const name = action ? `${controller}.${action}` : controller
    return { kind: 'controller', name, site: actionSite }
  }
  const last = chain.findLast((step) => step?.ran)
  // With no route, every middleware passed the request on.
  if (!last || (last.kind !== 'handler' && !profile.route)) return undefined
  return { kind: last.kind, name: last.name, site: last.site }
}
