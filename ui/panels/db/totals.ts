import type { DbTotal } from '../../../collectors/db/data.ts'
import { type Column, DurationBar, formatCount, html, Table, type View } from '../../kit/index.ts'

interface TotalsProps<Row> {
  /** The heading of the first column. */
  label: string
  rows: Row[]
  name: (row: Row) => View
}

/** A count and a time for each connection, or each shape. */
export function Totals<Row extends DbTotal>({ label, rows, name }: TotalsProps<Row>): View {
  const max = Math.max(...rows.map(({ durationMs }) => durationMs))
  const columns: Column<Row>[] = [
    { label, grow: true, cell: name },
    {
      label: 'Count',
      align: 'end',
      sort: (row) => row.count,
      cell: (row) => formatCount(row.count),
    },
    {
      label: 'Time',
      align: 'end',
      sort: (row) => row.durationMs,
      cell: (row) => html`<${DurationBar} ms=${row.durationMs} max=${max} category="db" />`,
    },
  ]
  return html`<${Table} label="Totals by ${label.toLowerCase()}" rows=${rows} columns=${columns} />`
}
