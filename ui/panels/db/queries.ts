import type { DbData } from '../../../collectors/db/data.ts'
import {
  Badge,
  Code,
  type Column,
  DurationBar,
  formatCount,
  formatMs,
  html,
  type PanelProps,
  plural,
  Source,
  Table,
  type View,
} from '../../kit/index.ts'
import { Detail } from './detail.ts'
import { FLAG_LABELS, type Row, statusOf } from './rows.ts'

/** A shorter wait is only the pool's own bookkeeping. */
const VISIBLE_WAIT_MS = 1

interface QueriesProps {
  rows: Row[]
  data: DbData
  action: PanelProps<DbData>['action'] | undefined
}

export function Queries({ rows, data, action }: QueriesProps): View {
  const max = Math.max(...data.queries.map(({ durationMs }) => durationMs))
  const firstOf = new Map(rows.toReversed().map(({ transaction, id }) => [transaction, id]))

  function statement(row: Row): View {
    const transaction = data.transactions[row.transaction ?? -1]
    const opens = transaction && firstOf.get(row.transaction) === row.id
    const tone = transaction?.outcome === 'committed' ? '' : 'undone'
    return html`<div class=${transaction && `db-grouped ${tone} ${opens ? 'opens' : ''}`}>
      ${opens && html`<small>Transaction ${(row.transaction ?? 0) + 1} · ${plural(transaction.count, 'statement')} · ${formatMs(transaction.durationMs)} · ${transaction.outcome}</small>`}
      <div class="db-line">
        <${Code} code=${row.runnable} language="sql" inline clamp />
        ${row.flags.map((flag) => html`<${Badge} status=${flag === 'failed' ? 'error' : 'warn'}>${FLAG_LABELS[flag]}<//>`)}
        ${row.masked && html`<${Badge}>masked<//>`}
      </div>
    </div>`
  }

  const columns: (Column<Row> | false)[] = [
    {
      label: '#',
      optional: true,
      sort: ({ id }) => id,
      cell: ({ id }) => html`<span class="dim">${id + 1}</span>`,
    },
    { label: 'Statement', grow: true, sort: ({ sql }) => sql, cell: statement },
    data.queries.some(({ site }) => site) && {
      label: 'From',
      optional: true,
      sort: ({ site }) => (site ? `${site.file}:${site.line}` : ''),
      cell: ({ site }) => html`<${Source} site=${site} />`,
    },
    {
      label: 'Rows',
      align: 'end',
      optional: true,
      sort: (row) => row.rows ?? -1,
      cell: (row) => (row.rows === null ? '' : formatCount(row.rows)),
    },
    data.queries.some(({ rowsRead }) => rowsRead !== undefined) && {
      label: 'Rows read',
      align: 'end',
      optional: true,
      sort: ({ rowsRead = -1 }) => rowsRead,
      cell: ({ rowsRead }) => (rowsRead === undefined ? '' : formatCount(rowsRead)),
    },
    data.queries.some(({ waitMs = 0 }) => waitMs >= VISIBLE_WAIT_MS) && {
      label: 'Waited',
      align: 'end',
      optional: true,
      sort: ({ waitMs = 0 }) => waitMs,
      cell: ({ waitMs = 0 }) => waitMs >= VISIBLE_WAIT_MS && formatMs(waitMs),
    },
    {
      label: 'Time',
      align: 'end',
      sort: ({ durationMs }) => durationMs,
      cell: ({ pending, durationMs, flags }) =>
        pending
          ? html`<${Badge}>pending<//>`
          : html`<${DurationBar} ms=${durationMs} max=${max} category=${flags.includes('slow') ? 'warn' : 'db'} />`,
    },
  ]
  return html`<${Table} label="Queries" rows=${rows} columns=${columns} rowKey=${({ id }: Row) => id} status=${statusOf}
    empty="No statement matches." expand=${(row: Row) => html`<${Detail} row=${row} data=${data} action=${action} />`} />`
}
