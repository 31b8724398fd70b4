import type { DbConnection, DbData } from '../../../collectors/db/data.ts'
import {
  Button,
  Code,
  formatCount,
  html,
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
import { capital, DbMetrics, totalsByType } from './metrics.ts'
import { Queries } from './queries.ts'
import { matches, rowsOf } from './rows.ts'
import { Totals } from './totals.ts'
import { NoQueries, Unread } from './unread.ts'

export { default as css } from './db.css'

const VIEWS = [
  { value: 'statements', label: 'In order' },
  { value: 'shapes', label: 'By shape' },
]

export default function DbPanel(props: PanelProps<DbData>): View {
  // The cast is safe: a snapshot never truncates these lists, and only `params` holds tagged
  // values.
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

  const types = totalsByType(data)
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
  const omittedNote = inOrder
    ? data.omitted > 0 &&
      `The first ${formatCount(all.length)} of ${formatCount(data.count)} are listed. The totals, findings and shapes cover them all.`
    : data.omittedShapes > 0 && `${plural(data.omittedShapes, 'rarer shape')} left out.`

  return html`
    <${Findings} data=${data} chosen=${chosen} onChoose=${choose} />
    <${Unread} unread=${data.unread} />
    <${DbMetrics} data=${data} />
    ${data.connections.length > 1 && html`<${Totals} label="Connection" rows=${data.connections} name=${({ name, driver }: DbConnection) => html`${name} <small>${driver}</small>`} />`}
    <${Section} title=${inOrder ? 'Statements' : 'Shapes'} count=${(inOrder ? rows : shapes).length} actions=${filters}>
      ${omittedNote && html`<p class="none">${omittedNote}</p>`}
      ${
        inOrder
          ? html`<${Queries} rows=${rows} data=${data} action=${props.imported ? undefined : props.action} />`
          : html`<${Totals} label="Shape" rows=${shapes} name=${({ shape }: DbData['shapes'][0]) => html`<${Code} code=${shape} language="sql" inline clamp />`} />`
      }
    <//>`
}
