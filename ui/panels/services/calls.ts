import {
  Badge,
  categoryColour,
  formatCount,
  formatMs,
  html,
  percent,
  preview,
  Source,
  Table,
  type View,
} from '../../kit/index.ts'
import { callDetails } from './call-details.ts'
import { type Call, nameOf, type Props, unlessZero } from './rows.ts'

const toneOf = (call: Call): 'error' | 'warn' | undefined =>
  call.error !== null ? 'error' : call.repeats ? 'warn' : undefined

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
  // No column is sortable, because the order of the rows shows which call made which.
  const columns = [
    { label: 'Call', grow: true, cell: signature },
    { label: 'From', optional: true, cell: (it: Call) => html`<${Source} site=${it.site} />` },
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
    rowKey=${(it: Call) => it.id} expand=${(it: Call) => callDetails(it, props)} />`
}
