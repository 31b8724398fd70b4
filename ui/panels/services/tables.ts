import {
  Badge,
  type Column,
  DurationBar,
  formatCount,
  formatMs,
  html,
  Table,
  type View,
} from '../../kit/index.ts'
import { lines, nameOf, type Props, unlessZero } from './rows.ts'

type Total = Props['data']['operations'][number]

function figure<Row>(
  label: string,
  of: (row: Row) => number,
  show: (value: number) => View,
): Column<Row> {
  return { label, align: 'end', optional: true, cell: (row) => show(of(row)), sort: of }
}

export function Totals({ rows }: { rows: Total[] }): View {
  const max = Math.max(...rows.map((it) => it.durationMs))
  const columns = [
    {
      label: 'Operation',
      grow: true,
      sort: nameOf,
      cell: (it: Total) => html`<code>${nameOf(it)}</code>`,
    },
    { ...figure<Total>('Calls', (it) => it.count, formatCount), optional: false },
    figure<Total>('Failed', (it) => it.failed, unlessZero),
    figure<Total>('Queries', (it) => it.queryCount, unlessZero),
    figure<Total>('Own', (it) => it.ownMs, formatMs),
    {
      ...figure<Total>(
        'Total',
        (it) => it.durationMs,
        (time) => html`<${DurationBar} ms=${time} max=${max} category="service" />`,
      ),
      optional: false,
    },
  ]
  return html`<${Table} label="Operations" rows=${rows} columns=${columns} empty="No match" />`
}

export function Registered({ services }: { services: Props['data']['services'] }): View {
  const rows = services.flatMap(({ name, responders }) => responders.map((it) => ({ name, ...it })))
  type Row = (typeof rows)[number]
  const operations = ({ operations, kind, built }: Row): View => [
    lines(
      operations.map(
        ({ name, params, aliases, contexts }) => html`<span class="row">
          <code>${[name, ...aliases].join(' | ')}<span class="dim">(${params.join(', ')})</span></code>
          ${contexts.slice(1).map((context) => html`<${Badge} status="info">${context}<//>`)}
        </span>`,
      ),
    ),
    html`<span class="dim">${kind === 'function' ? 'Any operation' : kind === 'factory' && !built && 'Known once it is built'}</span>`,
  ]
  const columns = [
    {
      label: 'Service',
      cell: (it: Row) =>
        html`<code><strong>${it.name}</strong></code> ${!it.enabled && html`<${Badge}>disabled<//>`}`,
    },
    {
      label: 'Responder',
      optional: true,
      cell: (it: Row) =>
        html`<code>${it.id}</code> <span class="dim">${it.kind}${!it.built && ', not built yet'}</span>`,
    },
    { label: 'Priority', align: 'end', optional: true, cell: (it: Row) => it.priority },
    { label: 'Operations', grow: true, cell: operations },
  ]
  return html`<${Table} label="Registered services" rows=${rows} columns=${columns} empty="No match" />`
}
