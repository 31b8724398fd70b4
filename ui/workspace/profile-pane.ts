import { state, update } from '../client/index.ts'
import { OVERVIEW } from '../client/selection.ts'
import { Compare } from '../compare/compare.ts'
import { useProfile } from '../hooks/use-profile.ts'
import { Button, Empty, html, type View } from '../kit/index.ts'
import { useReplay } from '../replay/use-replay.ts'
import { ErrorBoundary } from './error-boundary.ts'
import { Overview } from './overview.ts'
import { PanelHost } from './panel-host.ts'
import { ProfileActions, ProfileTitle } from './profile-head.ts'
import { Tabs, tabsOf } from './tabs.ts'

/** The selected profile: its title, its tabs, and the overview, one panel or the comparison. */
export function ProfilePane({ controls }: { controls: View }): View {
  const { id, panel, against } = state.selection ?? {}
  const { profile, problem, refresh } = useProfile(id)
  const replay = useReplay(profile)

  function body(): View {
    const placeholder = (icon: string, title: string, text: string): View =>
      html`<div class="panel"><${Empty} icon=${icon} title=${title}>${text}<//></div>`
    if (!id)
      return placeholder(
        'lantern',
        'Waiting for a request',
        'Open a page of your app, or call it with curl. It appears here at once.',
      )
    if (problem) return placeholder('warn', 'This profile cannot be shown', problem)
    if (!profile) return null
    const tabs = tabsOf(profile)
    if (profile.pending && tabs.length === 0)
      return placeholder(
        'time',
        'Still running',
        'The panels fill as soon as there is something to show.',
      )
    if (against !== undefined && !profile.pending) {
      return html`<${Tabs} tabs=${tabs} />
        <div class="panel" tabindex="0" role="group" aria-label="Comparison" data-compare key=${id + against}>
          <${ErrorBoundary} title="These profiles cannot be compared"><${Compare} after=${profile} against=${against} /><//>
        </div>`
    }
    const entry = tabs.find(({ name }) => name === panel)
    if (!entry) {
      return html`<${Tabs} tabs=${tabs} current=${OVERVIEW} />
        <div class="panel overview" role="tabpanel" tabindex="0" aria-label="Overview" aria-busy="false" data-panel=${OVERVIEW} key=${id}>
          <${ErrorBoundary} title="The overview cannot be shown"><${Overview} profile=${profile} tabs=${tabs} /><//>
        </div>`
    }
    return html`<${Tabs} tabs=${tabs} current=${entry.name} />
      <${PanelHost} key="${id} ${entry.name}" entry=${entry} profile=${profile} refresh=${refresh} replay=${replay.start} />`
  }

  return html`<div class="profile-pane">
    <div class="profile-head">
      <span class="to-list"><${Button} icon="logs" label="Show the requests" onClick=${() => update({ selection: { ...state.selection, list: true } })} /></span>
      ${profile && html`<${ProfileTitle} profile=${profile} /><${ProfileActions} profile=${profile} replay=${replay} />`}
      <div class="profile-controls">${controls}</div>
    </div>
    <div class="profile-body"><${ErrorBoundary} key=${id} title="This profile cannot be shown">${body()}<//></div>
    ${replay.dialog}
  </div>`
}
