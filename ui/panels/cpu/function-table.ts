import type { FunctionTime } from '../../../src/report/call-tree.ts'
import {
  type Column,
  DurationBar,
  formatMs,
  html,
  Section,
  Table,
  type View,
} from '../../kit/index.ts'
import { FrameLocation, share } from './flame-graph.ts'

interface FunctionTableProps {
  rows: FunctionTime[]
  /** The own time that fills a bar. A search does not change it. */
  longestMs: number
  busyMs: number
}

export function FunctionTable({ rows, longestMs, busyMs }: FunctionTableProps): View {
  const columns: Column<FunctionTime>[] = [
    {
      label: 'Function',
      grow: true,
      sort: ({ frame }) => frame.name,
      cell: ({ frame }) =>
        html`<i class="swatch flame-dot ${frame.user ? 'yours' : ''}" />${frame.user ? html`<strong>${frame.name}</strong>` : frame.name} <${FrameLocation} frame=${frame} />`,
    },
    {
      label: 'Own time',
      align: 'end',
      sort: ({ own }) => own,
      cell: ({ own }) => html`<${DurationBar} ms=${own} max=${longestMs} />`,
    },
    { label: 'Share', align: 'end', optional: true, cell: ({ own }) => share(own, busyMs) },
    {
      label: 'With calls',
      align: 'end',
      sort: ({ total }) => total,
      cell: ({ total }) => formatMs(total),
    },
  ]
  return html`<${Section} title="Functions by own time" count=${rows.length}>
    <${Table} label="Functions" rows=${rows} columns=${columns} sortBy="Own time" empty="No function matches." />
  <//>`
}
