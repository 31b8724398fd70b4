import type { DbData } from '../../../collectors/db/data.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Badge,
  categoryColour,
  formatCount,
  formatMs,
  html,
  KeyValue,
  percent,
  plural,
  preview,
  Section,
  Source,
  Table,
  Value,
  type View,
} from '../../kit/index.ts'
import { type Call, lines, nameOf, type Props, unlessZero } from './rows.ts'

const OUTCOMES = {
  answered: 'answered',
  threw: 'threw',
  missing: 'skipped: it has no such operation',
  context: 'skipped: not exposed in this context',
  declined: 'skipped: it passed the call on',
}

const toneOf = (call: Call): 'error' | 'warn' | undefined =>
  call.error !== null ? 'error' : call.repeats ? 'warn' : undefined

function details(call: Call, { profile, open }: Props): View {
  const statements = (profile.collectors.db as Snapshot<DbData> | undefined)?.queries
  const named = (args: Call['args']): [string, View][] =>
    args.map((value, at) => [
      call.params[at] ?? `Argument ${at + 1}`,
      html`<${Value} value=${value} depth=${1} />`,
    ])
  const queries = call.queries.flatMap((id) => (statements?.[id]?.sql ? [statements[id]] : []))
  return html`<div class="columns">
    <div class="stack">
      <${Section} title="Arguments"><${KeyValue} rows=${named(call.args)} /><//>
      ${call.rewrittenArgs && html`<${Section} title="After the init listeners"><${KeyValue} rows=${named(call.rewrittenArgs)} /><//>`}
      <${Section} title="Outcome"><${KeyValue} empty="It has not finished." rows=${[
        ...call.results.map((value) => ['Answer', html`<${Value} value=${value} depth=${1} />`]),
        call.error !== null && [call.errorType, call.error],
      ]} /><//>
    </div>
    <${Section} title="Dispatch"><${KeyValue} rows=${[
      ['Context', call.context],
      call.alias && ['Called as', call.alias],
      call.site && ['From', html`<${Source} site=${call.site} full />`],
      ['Time', `${formatMs(call.durationMs)}, of which ${formatMs(call.ownMs)} its own`],
      call.responders.length > 0 && [
        'Responders',
        html`<div>${lines(call.responders.map(({ id, outcome }) => html`<code>${id}</code> <span class="dim">${OUTCOMES[outcome]}</span>`))}</div>`,
      ],
      call.events.length > 0 && ['Events', html`<div class="mono">${lines(call.events)}</div>`],
      call.queryCount > 0 && [
        'Queries',
        html`<div>
          <button type="button" class="link" onClick=${() => open({ panel: 'db' })}>${plural(call.queryCount, 'query', 'queries')} in ${formatMs(call.queryMs)}</button>
          ${lines(queries.map(({ sql }) => html`<code class="clamp">${sql}</code>`))}
        </div>`,
      ],
    ]} /><//>
  </div>`
}

export function Calls(props: Props & { calls: Call[]; rows: Call[] }): View {
  const first = Math.min(...props.calls.map((it) => it.startMs))
  const span = Math.max(...props.calls.map((it) => it.startMs + it.durationMs)) - first
  const signature = (call: Call): View =>
    html`<div class="service-call" style=${{ '--indent': `${Math.min(call.depth, 8) * 14}px` }}>
      <code class="clamp"><strong>${nameOf(call)}</strong><span class="dim optional">(${call.args.map((it) => preview(it, true)).join(', ')})</span></code>
      ${call.context !== 'native' && html`<${Badge} status="info">${call.context}<//>`}
      ${call.proxied && html`<${Badge}>proxy<//>`}
      ${call.repeats && html`<${Badge} status="warn">same ×${formatCount(call.repeats)}<//>`}
      ${call.error !== null && html`<${Badge} status="error">failed<//>`}
      ${call.pending && html`<${Badge}>running<//>`}
    </div>`
  // No column sorts: the order is the tree.
  const columns = [
    { label: 'Call', grow: true, cell: signature },
    {
      label: 'From',
      optional: true,
      cell: (it: Call) =>
        html`<span class="service-site clip"><${Source} site=${it.site} /></span>`,
    },
    props.calls.some((it) => it.queryCount) && {
      label: 'Queries',
      align: 'end',
      optional: true,
      cell: (it: Call) => unlessZero(it.queryCount),
    },
    { label: 'Own', align: 'end', optional: true, cell: (it: Call) => formatMs(it.ownMs) },
    { label: 'Total', align: 'end', cell: (it: Call) => formatMs(it.durationMs) },
    {
      label: 'When',
      optional: true,
      cell: (it: Call) =>
        html`<span class="service-lane"><i style=${{ left: percent(it.startMs - first, span), width: percent(it.durationMs, span), background: categoryColour(it.error === null ? 'service' : 'error') }} /></span>`,
    },
  ]
  return html`<${Table} label="Service calls" rows=${props.rows} columns=${columns} status=${toneOf} empty="No match"
    rowKey=${(it: Call) => it.id} expand=${(it: Call) => details(it, props)} />`
}
