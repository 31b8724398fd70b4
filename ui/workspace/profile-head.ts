import type { Profile } from '../../src/profiler/profile.ts'
import { countFindings } from '../../src/report/findings.ts'
import { printable } from '../../src/report/markdown/text.ts'
import { nameOf } from '../../src/report/request-filter.ts'
import { type RequestVerdict, verdictOf } from '../../src/report/request-verdict.ts'
import { api, base, isRedirect, state, subRequestsOf } from '../client/index.ts'
import { withErrorNotice } from '../client/notice.ts'
import { isImported } from '../client/profile-cache.ts'
import { hashOf, navigate, OVERVIEW } from '../client/selection.ts'
import { reportOn, saveProfile } from '../export/save.ts'
import { formatTimestamp } from '../kit/format-timestamp.ts'
import { Badge, Button, Copy, html, Icon, type View } from '../kit/index.ts'
import type { Replay } from '../replay/use-replay.ts'
import { StatusBadge } from './request-row.ts'

/** What a profile of each kind is to its parent. */
const ORIGINS = new Map([
  ['http', 'Sent by'],
  ['message', 'Message of'],
])

/** Links to the requests that this one came from or led to. */
function Relations({ profile }: { profile: Profile }): View {
  const link = (words: string, id: string | null | undefined): View => {
    const other = state.summaries.find((summary) => summary.id === id)
    return (
      other &&
      html`<button type="button" class="link clip" onClick=${() => navigate({ id: other.id })}>${words} ${other.method} ${printable(nameOf(other))}</button>`
    )
  }
  const parent = state.summaries.find(({ id }) => id === profile.parentId)
  const next = state.summaries.find((it) => it.parentId === profile.id && isRedirect(profile, it))
  const sent = subRequestsOf(profile, state.summaries)
  const origin = ORIGINS.get(profile.kind) ?? 'Queued by'
  return [
    link(parent && isRedirect(parent, profile) ? 'Redirected from' : origin, parent?.id),
    link('Redirected to', next?.id),
    link(sent.length > 1 ? `Sent ${sent.length}, first` : 'Sent', sent.at(-1)?.id),
    link('Replay of', profile.replayOf),
  ]
}

/** The verdict stays in sight above every panel, and leads back to the overview. */
function Verdict({ profile }: { profile: Profile }): View {
  let verdict: RequestVerdict
  try {
    verdict = verdictOf(profile)
  } catch {
    // A file can hold anything. The overview shows the error.
    return null
  }
  const { level, summary, findings } = verdict
  // The title already says that it is still running.
  if (level === 'info') return null
  return html`<button type="button" class="badge ${level}" data-verdict=${level} data-count=${countFindings(findings) || undefined}
    title="Show the overview" onClick=${() => navigate({ panel: OVERVIEW })}><${Icon} name=${level} /><span>${summary}</span></button>`
}

export function ProfileTitle({ profile }: { profile: Profile }): View {
  const { id, method, url, status, startedAt, pending } = profile
  return html`<div class="profile-title">
    <div>
      <${StatusBadge} status=${status} />
      <h2 class="clip" title=${url}>${method} <span>${printable(nameOf(profile))}</span></h2>
      <${Verdict} profile=${profile} />
    </div>
    <small class="optional">${formatTimestamp(startedAt)}</small>
    ${pending && profile.entries.length > 0 && html`<${Badge} status="info">Still running<//>`}
    ${isImported(id) && html`<${Badge}>From a file<//>`}
    <${Relations} profile=${profile} />
  </div>`
}

function ReplayButton({ replay: { start, busy } }: { replay: Replay }): View {
  if (!start) return null
  return html`<${Button} icon="replay" aria-disabled=${busy} onClick=${() => start()}>${busy ? 'Replaying…' : 'Replay'}<//>`
}

export function ProfileActions({ profile, replay }: { profile: Profile; replay: Replay }): View {
  const { id, pending } = profile
  const summary = state.summaries.find((it) => it.id === id)
  const pinned = summary?.pinned ?? false
  const against = state.selection?.against
  const comparing = against !== undefined
  const toggleCompare = (): void => navigate({ against: comparing ? undefined : '' })
  const togglePin = (): unknown =>
    withErrorNotice(() => api(`profiles/${id}/pin`, { pinned: !pinned }))
  const link = (): string => `${base.slice(0, -1)}#${hashOf(state.selection ?? {})}`
  return html`<div class="profile-actions">
    <${ReplayButton} replay=${replay} />
    <${Button} icon="compare" disabled=${pending} aria-pressed=${comparing} onClick=${toggleCompare}>Compare<//>
    <span class="copy-report" title="Copy as Markdown"><${Copy} text=${() => reportOn(profile, pending ? undefined : against)}>Copy as Markdown<//></span>
    ${summary && html`<${Button} icon="pin" label="Pin" aria-pressed=${pinned} onClick=${togglePin} />`}
    <${Button} icon="download" label="Export as JSON" disabled=${pending} onClick=${() => saveProfile(profile)} />
    ${summary && html`<${Copy} icon="link" label="Copy a link to this profile" text=${link} />`}
  </div>`
}
