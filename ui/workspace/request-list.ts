import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { type Filter, matchesFilter } from '../../src/report/request-filter.ts'
import { groupRequests, type ListRow } from '../../src/report/request-groups.ts'
import { state } from '../client/index.ts'
import { fileSummaries } from '../client/profile-cache.ts'
import {
  Button,
  Finding,
  html,
  plural,
  Search,
  useLayoutEffect,
  useRef,
  useState,
  type View,
} from '../kit/index.ts'
import { moveByArrows } from './arrow-keys.ts'
import { Filters } from './filters.ts'
import { useFolding, useMessageFolding } from './folded-rows.ts'
import { ListFooter } from './list-footer.ts'
import { RequestRow } from './request-row.ts'

interface RequestListProps {
  filter: Filter
  onFilter: (filter: Filter) => void
  /** Whether the filters are open at first. */
  filtersOpen: boolean
}

function Rows({ rows, toggles }: { rows: ListRow[]; toggles: Map<string, View> }): View {
  const selectedId = state.selection?.id
  const hasSelected = rows.some(({ summary }) => summary.id === selectedId)
  const tabStop = hasSelected ? selectedId : rows[0]?.summary.id
  const draw = ({ summary, nested }: ListRow): View =>
    html`<${RequestRow} key=${summary.id} summary=${summary} nested=${nested} selected=${summary.id === selectedId}
      focusable=${summary.id === tabStop} isPage=${summary.id === state.pageId} />`
  const items = rows.flatMap((row) => [draw(row), toggles.get(row.summary.id)]).filter(Boolean)
  return html`<ul aria-label="Requests" onKeyDown=${moveByArrows}>${items}</ul>`
}

export function RequestList({ filter, onFilter, filtersOpen }: RequestListProps): View {
  const { summaries, owners, selection, settings } = state
  const [pausedIds, setPausedIds] = useState<Set<string>>()
  const [showsFilters, setShowsFilters] = useState(filtersOpen)
  const list = useRef<HTMLElement>(null)
  useLayoutEffect(() => {
    list.current?.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' })
  }, [selection?.id])

  const listed: ProfileSummary[] = pausedIds
    ? summaries.filter(({ id }) => pausedIds.has(id))
    : summaries
  const all = [...fileSummaries(), ...listed]
  const matching = all.filter((summary) => matchesFilter(summary, filter))
  const isFiltered = Object.values(filter).some(Boolean)
  const [unfolded, foldedLine] = useFolding(matching, isFiltered)
  const [shown, toggles] = useMessageFolding(unfolded, isFiltered)
  const rows = groupRequests(shown, owners)
  const waiting = summaries.length - listed.length
  const count =
    (matching.length < all.length ? `${matching.length} of ` : '') + plural(all.length, 'request')

  function toggleFilters(): void {
    // A filter that cannot be seen would hide requests for no visible reason.
    if (showsFilters) onFilter({ text: filter.text ?? '' })
    setShowsFilters(!showsFilters)
  }

  function togglePause(): void {
    setPausedIds(pausedIds ? undefined : new Set(summaries.map(({ id }) => id)))
  }

  return html`<div class="list-pane">
    <div class="list-head">
      <${Search} label="Search requests" value=${filter.text ?? ''} onInput=${(text: string) => onFilter({ ...filter, text })} />
      <${Button} icon="config" label="Filters" aria-expanded=${showsFilters} onClick=${toggleFilters} />
    </div>
    ${(showsFilters || filter.route) && html`<${Filters} filter=${filter} summaries=${all} onChange=${onFilter} />`}
    <div class="list-scroll" ref=${list}>
      ${settings.lateMount && html`<${Finding} status="warn" title="Requests are missing">${settings.lateMount}<//>`}
      <${Rows} rows=${rows} toggles=${toggles} />
      ${matching.length === 0 && html`<p class="list-empty">${all.length > 0 ? 'No request matches.' : 'No requests yet. Only routes added after lantern() are recorded.'}</p>`}
    </div>
    ${foldedLine}
    <${ListFooter} text=${pausedIds ? `Paused, ${waiting} new` : count} listed=${matching}
      paused=${!!pausedIds} onPause=${togglePause} />
  </div>`
}
