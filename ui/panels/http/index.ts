import type { HttpCall, HttpData } from '../../../collectors/http/index.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Badge,
  categoryColour,
  Empty,
  Finding,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  percent,
  plural,
  Source,
  splitOmitted,
  Table,
  type View,
} from '../../kit/index.ts'
import { callDetails } from './call-details.ts'

export { default as css } from './http.css'

type Call = Snapshot<HttpCall>

const toneOf = ({ error, status }: Call): 'error' | 'warn' | undefined =>
  error !== null || (status ?? 0) >= 500 ? 'error' : (status ?? 0) >= 400 ? 'warn' : undefined

const nameOf = ({ method, url }: Call): string => `${method} ${url.replace(/^\w+:\/\/|\?.*/g, '')}`

function target({ method, url }: Call): View {
  const [, origin, path = url] = /^(\w+:\/\/[^/]*)(.*)/s.exec(url) ?? []
  return html`<code class="clamp"><strong>${method}</strong> ${path}</code><small>${origin}</small>`
}

function Headline({ calls, slowest }: { calls: Call[]; slowest: Call }): View {
  const worst = calls.find((it) => toneOf(it) === 'error') ?? calls.find(toneOf)
  const call = worst ?? slowest
  const outcome = worst
    ? worst.error
      ? 'failed'
      : `answered ${worst.status}`
    : call.status
      ? `took ${formatMs(call.durationMs)}`
      : 'has no answer yet'
  const title = html`${!worst && calls.length > 1 && 'Slowest: '}${nameOf(call)} ${outcome}${call.site && html`, from <${Source} site=${call.site} />`}`
  return html`<${Finding} status=${toneOf(call)} title=${title}>${call.error}<//>`
}

export default function HttpPanel({ data, profile }: PanelProps<HttpData>): View {
  const [calls, cut] = splitOmitted(data.calls)
  if (calls.length === 0) {
    return html`<${Empty} icon="http" title="No outgoing calls">
      Calls that this request makes through <code>fetch</code>, <code>node:http</code> or a client built on them show here.
    <//>`
  }
  const slowest = calls.reduce((a, b) => (b.durationMs > a.durationMs ? b : a))
  const span = Math.max(profile.durationMs, ...calls.map((it) => it.startMs + it.durationMs))
  const lane = (call: Call): View =>
    html`<span class="call-lane"><i style=${{ left: percent(call.startMs, span), width: percent(call.durationMs, span), background: categoryColour(toneOf(call) ?? 'http') }} /></span>`
  const columns = [
    {
      label: 'Status',
      sort: (it: Call) => it.status ?? 0,
      cell: (it: Call) =>
        html`<${Badge} status=${toneOf(it) ?? (it.status && !it.aborted ? 'ok' : undefined)}>${it.aborted ? (it.status ? `${it.status}, aborted` : 'aborted') : it.error ? 'failed' : (it.status ?? 'pending')}<//>`,
    },
    {
      label: 'Call',
      grow: true,
      sort: (it: Call) => it.url,
      cell: target,
    },
    { label: 'From', optional: true, cell: (it: Call) => html`<${Source} site=${it.site} />` },
    {
      label: 'Time',
      align: 'end',
      sort: (it: Call) => it.durationMs,
      cell: (it: Call) => (it.pending && !it.status ? '–' : formatMs(it.durationMs)),
    },
    { label: 'When', optional: true, sort: (it: Call) => it.startMs, cell: lane },
  ]
  const missing = data.omitted + cut
  return html`
    <${Headline} calls=${calls} slowest=${slowest} />
    <${Metrics} items=${[
      { label: 'Calls', value: data.count },
      { label: 'Time, summed', ...ms(data.durationMs) },
      { label: 'Failed', value: data.failed, status: data.failed ? 'error' : undefined },
      data.refused > 0 && { label: 'Answered 4xx', value: data.refused, status: 'warn' },
    ]} />
    <${Table} label="Outgoing calls" rows=${calls} columns=${columns} expand=${callDetails} status=${toneOf} />
    ${missing > 0 && html`<p class="none">${plural(missing, 'more call was', 'more calls were')} counted but not recorded.</p>`}`
}
