import { state } from '../client/index.ts'
import { html, kitCss, type View } from '../kit/index.ts'
import toolsCss from '../tools/tools.css'
import css from './css/index.css'
import type { Filter } from './filters.ts'
import { Notice } from './notice.ts'
import { ProfilePane } from './profile-pane.ts'
import { RequestList } from './request-list.ts'

export const workspaceCss = kitCss + css + toolsCss

interface WorkspaceProps {
  filter: Filter
  onFilter: (filter: Filter) => void
  /** It has the whole window. */
  roomy?: boolean
  /** Buttons for the corner. */
  controls?: View
}

/** The three panes that the drawer and the full-page profiler share. */
export function Workspace({ filter, onFilter, roomy = false, controls }: WorkspaceProps): View {
  return html`<div class="workspace ${state.place?.list ? 'listing' : ''}">
    <${RequestList} filter=${filter} onFilter=${onFilter} roomy=${roomy} />
    <${ProfilePane} controls=${controls} />
    <${Notice} />
  </div>`
}
