import type { Profile, ProfileEntry, ProfileFinding } from '../../src/profiler/profile.ts'
import { handlerOf } from '../../src/report/handler.ts'
import { printable } from '../../src/report/markdown/text.ts'
import { verdictOf } from '../../src/report/request-verdict.ts'
import { type TimePart, timeSplit } from '../../src/report/time-split.ts'
import { navigate } from '../client/selection.ts'
import {
  categoryColour,
  Finding,
  html,
  Icon,
  Metrics,
  ms,
  Section,
  Source,
  useShowMore,
  type View,
} from '../kit/index.ts'

interface OverviewProps {
  profile: Profile
  tabs: ProfileEntry[]
}

const HANDLER_TITLES = {
  handler: 'Handler',
  controller: 'Controller',
  middleware: 'Answered by middleware',
}

/** A collector whose entry is switched off has no tab, and so no link. */
function panelLink(tabs: ProfileEntry[], name: string, words?: string): View {
  const tab = tabs.find((it) => it.name === name)
  function open(event: Event): void {
    // This button is about to go, and would take the focus with it.
    const pane = (event.currentTarget as Element).closest('.profile-body')
    pane?.querySelector<HTMLElement>(`[data-tab="${CSS.escape(name)}"]`)?.focus()
    navigate({ panel: name })
  }
  return (
    tab &&
    html`<button type="button" class="button" onClick=${open}><span class="clip">${words ?? tab.label}</span><${Icon} name="chevron" /></button>`
  )
}

function findingItem(finding: ProfileFinding, tabs: ProfileEntry[]): View {
  const { collector, site } = finding
  const title = printable(`${finding.title}`)
  const detail = finding.detail && printable(`${finding.detail}`.replaceAll('\r\n', '\n'))
  const level = finding.level === 'error' ? 'error' : 'warn'
  const heading = html`<span class="unseen">${level === 'error' ? 'Error' : 'Warning'}: </span>${title}`
  const more =
    (site || detail) &&
    html`<${Source} site=${site} full />${detail && html`<p class="mono clamp" title=${detail}>${detail}</p>`}`
  return html`<li><${Finding} status=${level} title=${heading} actions=${panelLink(tabs, collector)}>${more}<//></li>`
}

function Findings({ profile, tabs }: OverviewProps): View {
  const { level, summary, findings } = verdictOf(profile)
  const [shown, more] = useShowMore(findings)
  if (findings.length === 0) {
    const title = profile.status >= 400 ? 'It failed, and no collector says why' : summary
    return html`<${Finding} status=${level} title=${title} />`
  }
  return html`<ul class="stack" aria-label="Findings">${shown.map((finding) => findingItem(finding, tabs))}</ul>${more}`
}

function TimeSplit({ profile, tabs }: OverviewProps): View {
  const parts = timeSplit(profile)
  const style = (part: TimePart): object => ({
    '--colour': categoryColour(part.category),
    // Scaled up, because values that add up to less than 1 would not fill the bar.
    flexGrow: part.ms * 1000,
  })
  const figures = parts.map((part) => ({
    label: html`<i class="swatch" style=${style(part)} />${part.label}`,
    ...ms(part.ms),
  }))
  const total = { label: profile.pending ? 'So far' : 'Total', ...ms(profile.durationMs) }
  const hasParts = parts.length > 0
  const exceedsTotal = hasParts && parts[0]?.category !== 'app'
  return html`<${Section} title="Where the time went" actions=${hasParts && panelLink(tabs, 'time', 'Waterfall')}>
    <${Metrics} items=${[total, ...figures]} />
    ${hasParts && html`<div class="time-split">${parts.map((part) => html`<i style=${style(part)} />`)}</div>`}
    ${exceedsTotal && html`<small>The parts add up to more than the total: they ran at the same time, or after the response.</small>`}
  <//>`
}

function HandlerLine({ profile }: { profile: Profile }): View {
  const handler = handlerOf(profile)
  if (!handler) return null
  const { kind, name, site } = handler
  return html`<${Section} title=${HANDLER_TITLES[kind]}>
    <p class="row handler">
      <b class="mono">${name}</b>
      ${profile.route && html`<span class="mono dim">${profile.method} ${profile.route}</span>`}
      <${Source} site=${site} full />
    </p>
  <//>`
}

/** What a profile opens on: its findings, where its time went, and its handler. */
export function Overview(props: OverviewProps): View {
  return html`<${Findings} ...${props} /><${TimeSplit} ...${props} /><${HandlerLine} ...${props} />`
}
