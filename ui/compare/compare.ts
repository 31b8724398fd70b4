import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { nameOf, routeOf } from '../../src/report/request-filter.ts'
import { isImported, knownSummaries } from '../client/profile-cache.ts'
import { navigate } from '../client/selection.ts'
import { useProfile } from '../hooks/use-profile.ts'
import { formatTimestamp } from '../kit/format-timestamp.ts'
import { Button, Empty, formatMs, html, useLayoutEffect, type View } from '../kit/index.ts'
import { Result } from './result.ts'

/**
 * The default profile to compare with: a replay's original, or else the nearest request to the same
 * route, earlier if possible.
 */
function likelyBaseline(after: Profile, known: ProfileSummary[]): string | undefined {
  const others = known.filter(({ id, pending }) => id !== after.id && !pending)
  const alike = others.filter((it) => routeOf(it) === routeOf(after))
  const earlier = (it: ProfileSummary): boolean => it.startedAt <= after.startedAt
  const replayed = others.find(({ id }) => id === after.replayOf)
  return (replayed ?? alike.find(earlier) ?? alike.at(-1) ?? others.find(earlier) ?? others[0])?.id
}

interface PickerProps {
  label: string
  options: ProfileSummary[]
  value: string
  onPick: (id: string) => void
}

function optionText(summary: ProfileSummary): string {
  const { id, method, startedAt, durationMs } = summary
  const origin = isImported(id) ? 'File' : formatTimestamp(startedAt)
  return `${origin} · ${method} ${nameOf(summary).slice(0, 60)} · ${formatMs(durationMs)}`
}

function Picker({ label, options, value, onPick }: PickerProps): View {
  const pick = (event: Event): void => onPick((event.target as HTMLSelectElement).value)
  return html`<label>${label}<select value=${value} onChange=${pick}>
    ${options.map((it) => html`<option key=${it.id} value=${it.id}>${optionText(it)}</option>`)}
  </select></label>`
}

/** The selected profile against another, whose id is `against`. */
export function Compare({ after, against }: { after: Profile; against: string }): View {
  const known = knownSummaries()
  const chosen = against || likelyBaseline(after, known)
  const { profile: before, problem } = useProfile(against)
  useLayoutEffect(() => {
    if (!against && chosen) navigate({ against: chosen })
  }, [chosen])
  if (!chosen)
    return html`<${Empty} icon="compare" title="Nothing to compare with">Replay this request, or make another.<//>`

  return html`<div class="pickers">
      <${Picker} label="Before" options=${known} value=${chosen} onPick=${(id: string) => navigate({ against: id })} />
      <${Button} icon="request" label="Swap" onClick=${() => navigate({ id: chosen, against: after.id })} />
      <${Picker} label="After" options=${known} value=${after.id} onPick=${(id: string) => navigate({ id, against: chosen })} />
    </div>
    ${problem && html`<${Empty} icon="warn" title="The other profile cannot be shown">${problem}<//>`}
    ${before?.pending ? html`<${Empty} icon="time" title="The other request is still running" />` : before && html`<${Result} before=${before} after=${after} />`}`
}
