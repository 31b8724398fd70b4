import { isResponse } from '../../broker/is-response.ts'
import type { CycleBus } from '../cycle/bus.ts'
import type { CycleEvent, EventFactory, MvcEvent } from '../cycle/event.ts'
import { sendJson, viewOf } from '../cycle/renderer.ts'
import { matchOf } from '../routing/match.ts'

const MAX_DEPTH = 10

/**
 * Runs another controller within this request, and gives a result that an action can return. It
 * sees this route's parameters, apart from `action`, with `params` on top.
 */
export type Forward = (
  controller: string,
  params?: Record<string, string | number>,
) => Promise<unknown>

export function forward(event: MvcEvent, bus: CycleBus, createEvent: EventFactory): Forward {
  const { c, argv, root, depth } = event as CycleEvent
  return async (controller, params = {}) => {
    if (depth >= MAX_DEPTH) {
      throw new Error(`Forwarded ${MAX_DEPTH} times, now to "${controller}". Is there a loop?`)
    }
    const { action: _, ...inherited } = event.match?.params ?? {}
    const given = Object.entries(params).map(([name, value]) => [name, String(value)])
    const all = { ...inherited, ...Object.fromEntries(given), controller }
    const match = matchOf(event.match?.route ?? '', all)
    const child = Object.assign(createEvent({ c, argv, match }), { root, depth: depth + 1 })
    const answer = (await bus.emit('forward', child, isResponse)) ?? child.response
    if (answer || !c) return answer ?? child.result
    // The result must keep the other controller's view or format when this one returns it.
    return viewOf(child) ?? (child.format === 'json' ? sendJson(child.result, c) : child.result)
  }
}
