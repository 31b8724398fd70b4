import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { levelOf } from '../client/index.ts'
import { Badge, formatMs, html, Icon, plural, useMemo, type View } from '../kit/index.ts'
import type { ListRow } from './groups.ts'
import { go } from './place.ts'
import { isImported } from './profiles.ts'

const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' })
const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short' })

/** The time of day, with the date unless it is today's. */
export function formatMoment(at: number): string {
  const day = DAY.format(at)
  return (day === DAY.format() ? '' : `${day} `) + CLOCK.format(at)
}

export function StatusBadge({ status }: { status: number }): View {
  return html`<${Badge} status=${levelOf(status)}>${status || '…'}<//>`
}

interface RowProps extends ListRow {
  selected: boolean
  /** The list's one tab stop. */
  focusable: boolean
  isPage: boolean
}

function notesOn({ id, startedAt, facts, replayOf }: ProfileSummary, isPage: boolean): string {
  const queries = Number(facts.queries) > 0 && plural(Number(facts.queries), 'query', 'queries')
  const origin = isImported(id) ? 'file' : replayOf ? 'replay' : isPage && 'this page'
  return [formatMoment(startedAt), queries, origin].filter(Boolean).join(' · ')
}

export function RequestRow({ summary, nested, selected, focusable, isPage }: RowProps): View {
  // A list of a thousand is drawn again for each new request.
  return useMemo(() => {
    const { id, method, url, status, durationMs, pending, level, facts, pinned } = summary
    const flag =
      Number(facts.nPlusOne) > 0
        ? html`<${Badge} status="warn">N+1<//>`
        : level !== 'ok' &&
          level !== levelOf(status) &&
          html`<span class="flag ${level}"><${Icon} name=${level} /><span class="unseen">${level}</span></span>`
    return html`<li class=${nested ? 'nested' : ''}>
      <button type="button" class="request-row" data-profile=${id} aria-current=${selected} tabindex=${focusable ? 0 : -1} title="${method} ${url}" onClick=${() => go({ id })}>
        <${StatusBadge} status=${status} />
        <span class="clip"><b>${method}</b> ${url}</span>
        <span class="marks">${pinned && html`<${Icon} name="pin" /><span class="unseen">pinned</span>`}${flag}<small>${pending ? 'pending' : formatMs(durationMs)}</small></span>
        ${!nested && html`<small class="notes clip">${notesOn(summary, isPage)}</small>`}
      </button>
    </li>`
  }, [summary, nested, selected, focusable, isPage])
}
