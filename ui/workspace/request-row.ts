import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { nameOf } from '../../src/report/request-filter.ts'
import type { ListRow } from '../../src/report/request-groups.ts'
import { levelOf } from '../client/index.ts'
import { isImported } from '../client/profile-cache.ts'
import { navigate } from '../client/selection.ts'
import { formatTimestamp } from '../kit/format-timestamp.ts'
import { Badge, formatMs, html, Icon, plural, useMemo, type View } from '../kit/index.ts'

export function StatusBadge({ status }: { status: number }): View {
  return html`<${Badge} status=${levelOf(status)}>${status || '…'}<//>`
}

interface RowProps extends ListRow {
  selected: boolean
  /** Whether the Tab key stops here. The arrow keys reach the other rows. */
  focusable: boolean
  isPage: boolean
}

function notesOn({ id, startedAt, facts, replayOf }: ProfileSummary, isPage: boolean): string {
  const queries = Number(facts.queries) > 0 && plural(Number(facts.queries), 'query', 'queries')
  const origin = isImported(id) ? 'file' : replayOf ? 'replay' : isPage && 'this page'
  const omitted = Number(facts.omittedMessages)
  const messages =
    Number(facts.messages) > 0 &&
    plural(Number(facts.messages), 'message') + (omitted > 0 ? ', capped' : '')
  return [formatTimestamp(startedAt), messages, queries, origin].filter(Boolean).join(' · ')
}

export function RequestRow({ summary, nested, selected, focusable, isPage }: RowProps): View {
  // Memoised, because the list of up to 1,000 rows is redrawn for every new request.
  return useMemo(() => {
    const { id, method, url, status, durationMs, pending, level, facts, pinned } = summary
    const hasLoop = Number(facts.nPlusOne) > 0
    const flag = [
      hasLoop && html`<${Badge} status="warn">N+1<//>`,
      (level === 'error' || (level === 'warn' && !hasLoop)) &&
        level !== levelOf(status) &&
        html`<span class="flag ${level}"><${Icon} name=${level} /><span class="unseen">${level}</span></span>`,
    ]
    return html`<li class=${nested ? 'nested' : ''}>
      <button type="button" class="request-row" data-profile=${id} aria-current=${selected} tabindex=${focusable ? 0 : -1} title="${method} ${url}" onClick=${() => navigate({ id })}>
        <${StatusBadge} status=${status} />
        <span class="clip"><b>${method}</b> ${nameOf(summary)}</span>
        <span class="marks">${pinned && html`<${Icon} name="pin" /><span class="unseen">pinned</span>`}${flag}<small>${pending ? 'pending' : formatMs(durationMs)}</small></span>
        ${!nested && html`<small class="notes clip">${notesOn(summary, isPage)}</small>`}
      </button>
    </li>`
  }, [summary, nested, selected, focusable, isPage])
}
