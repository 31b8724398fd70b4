import type { DbConnection, DbData } from '../../../collectors/db/data.ts'
import {
  Button,
  Code,
  formatCount,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Search,
  Section,
  Segmented,
  useMemo,
  useState,
  type View,
} from '../../kit/index.ts'
import { Findings } from './findings.ts'
import { Queries } from './queries.ts'
import { matches, rowsOf } from './rows.ts'
import { Totals } from './totals.ts'
import { NoQueries, Unread } from './unread.ts'

export const css = `
.db-line{display:flex;flex-wrap:wrap;gap:2px 6px;align-items:baseline}
td:has(>.db-grouped){position:relative}
.db-grouped{padding-left:12px}
.db-grouped::before{content:"";position:absolute;inset:-1px auto 0;width:3px;margin-left:-12px;background:var(--db)}
.db-grouped.opens::before{top:8px;border-radius:2px 2px 0 0}
.db-grouped.undone::before{background:var(--dim)}
.db-plan{padding:8px 12px;overflow-wrap:anywhere}
.db-plan li{position:relative;padding-top:3px}
.db-plan li>code{display:block}
.db-plan li li{margin-left:6px;padding-left:16px;border-left:1px solid var(--dim)}
.db-plan li li:last-child{border-color:transparent}
.db-plan li li::before{content:"";position:absolute;top:0;left:-1px;width:11px;height:13px;border:solid var(--dim);border-width:0 0 1px 1px}`

const TYPES = ['select', 'insert', 'update', 'delete', 'transaction', 'other'] as const
const VIEWS = [
  { value: 'statements', label: 'In order' },
  { value: 'shapes', label: 'By shape' },
]

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

export default function DbPanel(props: PanelProps<DbData>): View {
  // Its lists are shorter than a snapshot's limits, and only `params` holds tagged values.
  const data = props.data as DbData
  const [search, setSearch] = useState('')
  const [type, setType] = useState('')
  const [view, setView] = useState('statements')
  const [chosen, setChosen] = useState<number>()
  const wanted = search.trim().toLowerCase()
  const all = useMemo(() => rowsOf(data), [data])
  const rows = useMemo(() => {
    const ids = data.findings[chosen ?? -1]?.queries
    const among = ids ? ids.flatMap((id) => all[id] ?? []) : all
    return among.filter((row) => (!type || row.type === type) && (!wanted || matches(row, wanted)))
  }, [all, chosen, type, wanted])

  if (data.count === 0) return html`<${NoQueries} unread=${data.unread} />`

  const types = TYPES.flatMap((name) => (data.types[name] ? { name, ...data.types[name] } : []))
  const choose = (position: number | undefined): void => {
    setChosen(position)
    setType('')
    setSearch('')
    setView('statements')
  }
  const inOrder = view === 'statements'
  const typeOptions = types.map(({ name }) => ({ value: name, label: capital(name) }))
  const filters = html`
    ${chosen !== undefined && html`<${Button} icon="close" onClick=${() => choose(undefined)}>Show all<//>`}
    ${inOrder && types.length > 1 && html`<${Segmented} label="Type" options=${[{ value: '', label: 'All' }, ...typeOptions]} value=${type} onChange=${setType} />`}
    <${Segmented} label="View" options=${VIEWS} value=${view} onChange=${setView} />
    <${Search} label="Filter queries" value=${search} onInput=${setSearch} />`
  const shapes = data.shapes.filter(({ shape }) => shape.toLowerCase().includes(wanted))
  const left = inOrder
    ? data.omitted > 0 &&
      `The first ${formatCount(all.length)} of ${formatCount(data.count)} are listed. The totals, findings and shapes cover them all.`
    : data.omittedShapes > 0 && `${plural(data.omittedShapes, 'rarer shape')} left out.`

  return html`
    <${Findings} data=${data} chosen=${chosen} onChoose=${choose} />
    <${Unread} unread=${data.unread} />
    <${Metrics} items=${[
      {
        label: 'Queries',
        value: data.count,
        hint: plural(data.shapes.length + data.omittedShapes, 'shape'),
      },
      {
        label: 'Query time',
        ...ms(data.durationMs),
        hint: data.connections.length === 1 && data.connections[0]?.name,
      },
      data.waitMs > 0 && { label: 'Waited', ...ms(data.waitMs), hint: 'for a connection' },
      data.failed > 0 && { label: 'Failed', value: data.failed, status: 'error' },
      ...types
        .filter(({ name }) => name !== 'transaction')
        .map((it) => ({ label: capital(it.name), value: it.count, hint: formatMs(it.durationMs) })),
    ]} />
    ${data.connections.length > 1 && html`<${Totals} label="Connection" rows=${data.connections} name=${({ name, driver }: DbConnection) => html`${name} <small>${driver}</small>`} />`}
    <${Section} title=${inOrder ? 'Statements' : 'Shapes'} count=${(inOrder ? rows : shapes).length} actions=${filters}>
      ${left && html`<p class="none">${left}</p>`}
      ${
        inOrder
          ? html`<${Queries} rows=${rows} data=${data} action=${props.imported ? undefined : props.action} />`
          : html`<${Totals} label="Shape" rows=${shapes} name=${({ shape }: DbData['shapes'][0]) => html`<${Code} code=${shape} language="sql" inline clamp />`} />`
      }
    <//>`
}
