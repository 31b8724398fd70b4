import { type Place, state, subscribe, update } from '../client/index.ts'
import { useLayoutEffect, useState } from '../kit/index.ts'

/** Moves to another profile, panel or comparison. The panel stays unless another is named. */
export function go(to: Place): void {
  const { id, panel } = state.place ?? {}
  update({ place: { ...to, id: to.id ?? id, panel: to.panel ?? panel } })
}

/** Draws the component again whenever `state` changes. */
export function useLiveState(): typeof state {
  const [, redraw] = useState({})
  useLayoutEffect(() => subscribe(() => redraw({})), [])
  return state
}

/** The part after `#` in the full-page profiler: `id`, `id/panel` or `before...id`. */
export function hashOf({ id = '', panel, against }: Place): string {
  if (against !== undefined) return `${against}...${id}`
  return panel && id ? `${id}/${encodeURIComponent(panel)}` : id
}

export function placeOf(hash: string): Place {
  const [, against, id, panel] = /^#?(?:([\w~-]*)\.\.\.)?([\w~-]+)(?:\/(.+))?$/.exec(hash) ?? []
  try {
    return { id, against, panel: panel && decodeURIComponent(panel) }
  } catch {
    return { id, against }
  }
}
