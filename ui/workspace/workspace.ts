import type { Filter } from '../../src/report/request-filter.ts'
import { state } from '../client/index.ts'
import compareCss from '../compare/compare.css'
import { html, kitCss, type View } from '../kit/index.ts'
import replayCss from '../replay/replay.css'
import css from './css/index.css'
import { Notice } from './notice.ts'
import { ProfilePane } from './profile-pane.ts'
import { RequestList } from './request-list.ts'

export const workspaceCss = kitCss + css + compareCss + replayCss

interface WorkspaceProps {
  filter: Filter
  onFilter: (filter: Filter) => void
  /** Whether the list's filters are open at first. */
  filtersOpen?: boolean
  /** Buttons for the corner. */
  controls?: View
}

/** The three panes that the drawer and the full-page profiler share. */
export function Workspace({
  filter,
  onFilter,
  filtersOpen = false,
  controls,
}: WorkspaceProps): View {
  return html`<div class="workspace ${state.selection?.list ? 'listing' : ''}">
    <${RequestList} filter=${filter} onFilter=${onFilter} filtersOpen=${filtersOpen} />
    <${ProfilePane} controls=${controls} />
    <${Notice} />
  </div>`
}
