import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { api, state } from '../client/index.ts'
import { saveHar } from '../export/save.ts'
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
import { type Filter, Filters, passes } from './filters.ts'
import { groupRequests } from './groups.ts'
import { attempt } from './notice.ts'
import { fileSummaries } from './profiles.ts'
import { RequestRow } from './request-row.ts'

interface RequestListProps {
  filter: Filter
  onFilter: (filter: Filter) => void
  /** There is room to show the filters from the start. */
  roomy: boolean
}

export function RequestList({ filter, onFilter, roomy }: RequestListProps): View {
  const { summaries, owners, place, pageId, settings } = state
  const [frozen, setFrozen] = useState<Set<string>>()
  const [hasFilters, setHasFilters] = useState(roomy)
  const list = useRef<HTMLElement>(null)
  useLayoutEffect(() => {
    list.current?.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' })
  }, [place?.id])

  const listed: ProfileSummary[] = frozen ? summaries.filter(({ id }) => frozen.has(id)) : summaries
  const all = [...fileSummaries(), ...listed]
  const matching = all.filter((summary) => passes(summary, filter))
  const rows = groupRequests(matching, owners)
  const stop = matching.some(({ id }) => id === place?.id) ? place?.id : rows[0]?.summary.id
  const waiting = summaries.length - listed.length
  const count =
    (matching.length < all.length ? `${matching.length} of ` : '') + plural(all.length, 'request')

  function toggleFilters(): void {
    // A filter that cannot be seen would hide requests for no visible reason.
    if (hasFilters) onFilter({ text: filter.text ?? '' })
    setHasFilters(!hasFilters)
  }

  return html`<div class="list-pane">
    <div class="list-head">
      <${Search} label="Search requests" value=${filter.text ?? ''} onInput=${(text: string) => onFilter({ ...filter, text })} />
      <${Button} icon="config" label="Filters" aria-expanded=${hasFilters} onClick=${toggleFilters} />
    </div>
    ${(hasFilters || filter.route) && html`<${Filters} filter=${filter} summaries=${all} onChange=${onFilter} />`}
    <div class="list-scroll" ref=${list}>
      ${settings.lateMount && html`<${Finding} status="warn" title="Requests are missing">${settings.lateMount}<//>`}
      <ul aria-label="Requests" onKeyDown=${moveByArrows}>
        ${rows.map(
          ({
            summary,
            nested,
          }) => html`<${RequestRow} key=${summary.id} summary=${summary} nested=${nested}
          selected=${summary.id === place?.id} focusable=${summary.id === stop} isPage=${summary.id === pageId} />`,
        )}
      </ul>
      ${rows.length === 0 && html`<p class="list-empty">${all.length > 0 ? 'No request matches.' : 'No requests yet. Only routes added after lantern() are recorded.'}</p>`}
    </div>
    <div class="list-foot">
      <small class="clip">${frozen ? `Paused, ${waiting} new` : count}</small>
      <${Button} icon=${frozen ? 'play' : 'pause'} label=${frozen ? 'Resume the list' : 'Pause the list'}
        onClick=${() => setFrozen(frozen ? undefined : new Set(summaries.map(({ id }) => id)))} />
      <${Button} icon="download" kind="quiet" title="Export the listed requests as HAR" onClick=${() => attempt(() => saveHar(matching))}>HAR<//>
      <${Button} icon="trash" label="Clear all but pinned requests" onClick=${() => attempt(() => api('clear', {}))} />
    </div>
  </div>`
}
