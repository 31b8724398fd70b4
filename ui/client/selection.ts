import { type Selection, state, update } from './index.ts'

/** The panel with the verdict on the whole request. No collector can have this name. */
export const OVERVIEW = ''

/** Moves to another profile, panel or comparison. The panel stays unless another is named. */
export function navigate(to: Selection): void {
  const { id, panel } = state.selection ?? {}
  // A selection with no panel shows the overview.
  update({ selection: { ...to, id: to.id ?? id, panel: (to.panel ?? panel) || undefined } })
}

/** The part after `#` in the full-page profiler: `id`, `id/panel` or `before...id`. */
export function hashOf({ id = '', panel, against }: Selection): string {
  if (against !== undefined) return `${against}...${id}`
  return panel && id ? `${id}/${encodeURIComponent(panel)}` : id
}

export function selectionOf(hash: string): Selection {
  const [, against, id, panel] = /^#?(?:([\w~-]*)\.\.\.)?([\w~-]+)(?:\/(.+))?$/.exec(hash) ?? []
  try {
    return { id, against, panel: panel && decodeURIComponent(panel) }
  } catch {
    return { id, against }
  }
}
