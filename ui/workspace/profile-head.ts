import type { Profile } from '../../src/profiler/profile.ts'
import { api, base, isRedirect, state, subRequestsOf } from '../client/index.ts'
import { saveProfile } from '../export/save.ts'
import { Badge, Button, Copy, html, type View } from '../kit/index.ts'
import type { Replay } from '../replay/use-replay.ts'
import { attempt } from './notice.ts'
import { go, hashOf } from './place.ts'
import { isImported } from './profiles.ts'
import { formatMoment, StatusBadge } from './request-row.ts'

/** Links to the requests that this one came from or led to. */
function Relations({ profile }: { profile: Profile }): View {
  const link = (words: string, id: string | null | undefined): View => {
    const other = state.summaries.find((summary) => summary.id === id)
    return (
      other &&
      html`<button type="button" class="link clip" onClick=${() => go({ id: other.id })}>${words} ${other.method} ${other.url}</button>`
    )
  }
  const parent = state.summaries.find(({ id }) => id === profile.parentId)
  const next = state.summaries.find((it) => it.parentId === profile.id && isRedirect(profile, it))
  const sent = subRequestsOf(profile, state.summaries)
  const origin = profile.kind === 'http' ? 'Sent by' : 'Queued by'
  return [
    link(parent && isRedirect(parent, profile) ? 'Redirected from' : origin, parent?.id),
    link('Redirected to', next?.id),
    link(sent.length > 1 ? `Sent ${sent.length}, first` : 'Sent', sent.at(-1)?.id),
    link('Replay of', profile.replayOf),
  ]
}

export function ProfileHead({ profile, replay }: { profile: Profile; replay: Replay }): View {
  const { id, method, url, status, startedAt, pending } = profile
  const summary = state.summaries.find((it) => it.id === id)
  const pinned = summary?.pinned ?? false
  const comparing = state.place?.against !== undefined
  return html`<div class="profile-title">
      <${StatusBadge} status=${status} />
      <h2 class="clip" title=${url}>${method} <span>${url}</span></h2>
      <small class="optional">${formatMoment(startedAt)}</small>
      ${pending && profile.entries.length > 0 && html`<${Badge} status="info">Still running<//>`}
      ${isImported(id) && html`<${Badge}>From a file<//>`}
      <${Relations} profile=${profile} />
    </div>
    <div class="profile-actions">
      ${replay.start && html`<${Button} icon="replay" aria-disabled=${replay.busy} onClick=${() => replay.start?.()}>${replay.busy ? 'Replaying…' : 'Replay'}<//>`}
      <${Button} icon="compare" disabled=${pending} aria-pressed=${comparing} onClick=${() => go({ against: comparing ? undefined : '' })}>Compare<//>
      ${summary && html`<${Button} icon="pin" label="Pin" aria-pressed=${pinned} onClick=${() => attempt(() => api(`profiles/${id}/pin`, { pinned: !pinned }))} />`}
      <${Button} icon="download" label="Export as JSON" disabled=${pending} onClick=${() => saveProfile(profile)} />
      ${summary && html`<${Copy} label="Copy a link to this profile" text=${() => `${base.slice(0, -1)}#${hashOf(state.place ?? {})}`} />`}
    </div>`
}
