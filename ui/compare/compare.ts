import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { compareProfiles, type Figure, verdictOn } from '../../src/report/comparison.ts'
import { overallVerdict } from '../../src/report/verdict.ts'
import {
  Badge,
  Button,
  Empty,
  formatMs,
  html,
  Icon,
  percent,
  useLayoutEffect,
  useMemo,
  type View,
} from '../kit/index.ts'
import { routeOf } from '../workspace/filters.ts'
import { go } from '../workspace/place.ts'
import { isImported, knownSummaries, useProfile } from '../workspace/profiles.ts'
import { formatMoment } from '../workspace/request-row.ts'
import { Counts, ResponseDiff } from './compare-details.ts'

/** What a replay repeated, or else the nearest request to the same route, earlier if possible. */
function likelyBaseline(after: Profile, known: ProfileSummary[]): string | undefined {
  const others = known.filter(({ id, pending }) => id !== after.id && !pending)
  const alike = others.filter((it) => routeOf(it) === routeOf(after))
  const earlier = (it: ProfileSummary): boolean => it.startedAt <= after.startedAt
  const replayed = others.find(({ id }) => id === after.replayOf)
  return (replayed ?? alike.find(earlier) ?? alike.at(-1) ?? others.find(earlier) ?? others[0])?.id
}

function FigureCard({ figure }: { figure: Figure }): View {
  const { label, before, after, format } = figure
  const most = Math.max(before, after)
  const change = before > 0 && after >= 0 && Math.round((after / before - 1) * 100)
  return html`<div class="figure ${verdictOn(figure) ?? ''}">
    <dt>${label}${!!change && html`<span class="badge ${verdictOn(figure) ?? ''}">${change > 0 ? '+' : '−'}${Math.abs(change)}%</span>`}</dt>
    <dd><span class="dim">${format(before)} → </span><b>${format(after)}</b></dd>
    <dd class="pair"><i style=${{ width: percent(before, most) }} /><i style=${{ width: percent(after, most) }} /></dd>
  </div>`
}

function Result({ before, after }: { before: Profile; after: Profile }): View {
  const { headline, figures, statements, calls, response } = useMemo(
    () => compareProfiles(before, after),
    [before, after],
  )
  const { tone, isMixed } = overallVerdict(before, after, figures)
  const note =
    Boolean(after.facts.nPlusOne) &&
    html`<${Badge} status="warn">${before.facts.nPlusOne ? 'N+1 remains' : 'new N+1'}<//>`
  return html`<div class="finding verdict ${tone}"><${Icon} name=${tone} /><strong data-headline>${headline.split(/(?<=, )/).map((part) => html`<span>${part}</span>`)}</strong>${note}</div>
    ${isMixed && html`<p class="dim">It did less, but took longer. Code runs cold after a restart, so replay again for a fair time.</p>`}
    <dl class="figures">${figures.map((figure) => html`<${FigureCard} figure=${figure} />`)}</dl>
    <${Counts} title="Statements" changes=${statements} language="sql" />
    <${Counts} title="Service calls" changes=${calls} />
    ${response && html`<${ResponseDiff} changes=${response} />`}`
}

/** The selected profile against another, whose id is `against`. */
export function Compare({ after, against }: { after: Profile; against: string }): View {
  const known = knownSummaries()
  const chosen = against || likelyBaseline(after, known)
  const { profile: before, problem } = useProfile(against)
  useLayoutEffect(() => {
    if (!against && chosen) go({ against: chosen })
  }, [chosen])
  if (!chosen)
    return html`<${Empty} icon="compare" title="Nothing to compare with">Replay this request, or make another.<//>`

  const picker = (label: string, value: string, pick: (id: string) => void): View =>
    html`<label>${label}<select value=${value} onChange=${(event: Event) => pick((event.target as HTMLSelectElement).value)}>
      ${known.map(
        ({ id, method, url, startedAt, durationMs }) =>
          html`<option key=${id} value=${id}>${isImported(id) ? 'File' : formatMoment(startedAt)} · ${method} ${url.slice(0, 60)} · ${formatMs(durationMs)}</option>`,
      )}
    </select></label>`
  return html`<div class="pickers">
      ${picker('Before', chosen, (id) => go({ against: id }))}
      <${Button} icon="request" label="Swap" onClick=${() => go({ id: chosen, against: after.id })} />
      ${picker('After', after.id, (id) => go({ id, against: chosen }))}
    </div>
    ${problem && html`<${Empty} icon="warn" title="The other profile cannot be shown">${problem}<//>`}
    ${before?.pending ? html`<${Empty} icon="time" title="The other request is still running" />` : before && html`<${Result} before=${before} after=${after} />`}`
}
