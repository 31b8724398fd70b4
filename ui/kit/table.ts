import { Fragment } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { html, type View } from './html.ts'
import { Icon } from './icon.ts'
import type { Status } from './panel.ts'
import { useShowMore } from './show-more.ts'

export interface Column<Row> {
  label: string
  /** `index` is the row's position in `rows`, whatever the order on screen. */
  cell: (row: Row, index: number) => View
  /** Makes the column sortable. */
  sort?: (row: Row, index: number) => number | string
  /** For figures. They sort largest first. */
  align?: 'end'
  /** Takes the spare width, and wraps. Other columns keep to one line. */
  grow?: boolean
  /** Left out on a phone. */
  optional?: boolean
}

interface TableProps<Row> {
  rows: readonly Row[]
  columns: readonly (Column<Row> | false)[]
  label?: string
  /** The label of the column to sort by at first. */
  sortBy?: string
  /** Draws the detail of a row that has been opened. */
  expand?: (row: Row, index: number) => View
  /** Identifies a row, so that it stays open while `rows` is filtered. Default: its index. */
  rowKey?: (row: Row) => string | number
  status?: (row: Row) => Status | undefined | false
  /** Shown in place of no rows. */
  empty?: View
}

const order = (a: number | string, b: number | string): number =>
  typeof a === 'number' && typeof b === 'number'
    ? a - b
    : `${a}`.localeCompare(`${b}`, 'en', { numeric: true })

const classOf = <Row>({ align, grow, optional }: Column<Row>): string =>
  `${align ?? ''} ${grow ? 'grow' : ''} ${optional ? 'optional' : ''}`

export function Table<Row>(props: TableProps<Row>): View {
  const { rows, expand, rowKey, status } = props
  const columns = props.columns.filter((column) => column !== false)
  const [sorting, setSorting] = useState({ label: props.sortBy, flipped: false })
  const [opened, setOpened] = useState<ReadonlySet<string | number>>(new Set())
  const sorted = columns.find(({ label, sort }) => sort && label === sorting.label)
  const descending = (sorted?.align === 'end') !== sorting.flipped

  const ordered = useMemo(() => {
    const all = rows.map((row, index) => ({ row, index, by: sorted?.sort?.(row, index) ?? 0 }))
    return sorted ? all.sort((a, b) => order(a.by, b.by) * (descending ? -1 : 1)) : all
  }, [rows, sorting])
  const [shown, more] = useShowMore(ordered)
  if (rows.length === 0) return html`<p class="none">${props.empty ?? 'None'}</p>`

  /** A third press goes back to the order given. */
  const sortBy = (label: string): void => {
    const again = label === sorting.label
    setSorting({ label: again && sorting.flipped ? undefined : label, flipped: again })
  }

  const head = (column: Column<Row>): View =>
    html`<th scope="col" class=${classOf(column)} aria-sort=${column === sorted ? (descending ? 'descending' : 'ascending') : undefined}>
      ${column.sort ? html`<button type="button" onClick=${() => sortBy(column.label)}>${column.label}</button>` : column.label || html`<span class="unseen">Actions</span>`}
    </th>`

  function line({ row, index }: { row: Row; index: number }): View {
    const key = rowKey?.(row) ?? index
    const isOpen = opened.has(key)
    const toggle = (event: MouseEvent): void => {
      const control = (event.target as Element).closest('a,button,input,select,textarea,summary')
      // Dragging over text selects it, and should not fold the row away.
      if (control ? !control.matches('.twist') : `${getSelection()}`) return
      const next = new Set(opened)
      if (!next.delete(key)) next.add(key)
      setOpened(next)
    }
    return html`<${Fragment} key=${key}>
      <tr class="${status?.(row) || ''} ${expand ? 'openable' : ''} ${isOpen ? 'open' : ''}" onClick=${expand && toggle}>
        ${expand && html`<td class="handle"><button type="button" class="twist" aria-label="Details" aria-expanded=${isOpen}><${Icon} name="chevron" /></button></td>`}
        ${columns.map((column) => html`<td class=${classOf(column)}>${column.cell(row, index)}</td>`)}
      </tr>
      ${isOpen && html`<tr class="detail"><td colspan=${columns.length + 1}><div class="stack">${expand?.(row, index)}</div></td></tr>`}
    <//>`
  }

  return html`<div class="table box" tabindex="0" role="group" aria-label=${props.label ?? 'Table'}>
    <table>
      <thead><tr>${expand && html`<th class="handle"><span class="unseen">Details</span></th>`}${columns.map(head)}</tr></thead>
      <tbody>${shown.map(line)}</tbody>
    </table>
    ${more}
  </div>`
}
