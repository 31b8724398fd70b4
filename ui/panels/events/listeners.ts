import type { EventsData } from '../../../collectors/events.ts'
import {
  Badge,
  Finding,
  formatMs,
  html,
  type PanelProps,
  Source,
  Table,
  type View,
} from '../../kit/index.ts'

export type Row = PanelProps<EventsData>['data']['events'][number]
type Listener = Row['listeners'][number]

const STATUS = { answered: 'info', stopped: 'warn', threw: 'error', running: 'info' } as const

export const nameOf = ({ name }: Listener): string => name || 'anonymous'
export const stoppedBy = ({ listeners }: Row): Listener | undefined =>
  listeners.find(({ outcome }) => outcome !== 'continued')

export const Outcome = ({ outcome }: Listener): View =>
  outcome !== 'continued' && html`<${Badge} status=${STATUS[outcome]}>${outcome}<//>`

/** Reports the first event that one of the user's listeners answered, stopped or threw in. */
export function StoppedEvent({ events }: { events: Row[] }): View {
  const row = events.find((each) => stoppedBy(each)?.site)
  const listener = row && stoppedBy(row)
  if (!row || !listener || listener.outcome === 'running') return null
  const did = listener.outcome === 'threw' ? 'threw in' : listener.outcome
  return html`<${Finding} status=${listener.outcome === 'threw' ? 'error' : 'info'}
    title=${html`${listener.name || 'A listener'} ${did} ${row.name}, from <${Source} site=${listener.site} />`}>
    Listeners of lower priority did not run.<//>`
}

export function Listeners({ name, listeners }: Row): View {
  const describe = (it: Listener): View => html`<span class="row">
    <code>${nameOf(it)}</code>
    ${it.pattern !== name && html`<span class="dim">on ${it.pattern}</span>`}
    ${Outcome(it)}
    <${Source} site=${it.site} />
  </span>`
  const columns = [
    { label: 'Priority', align: 'end', cell: (it: Listener) => it.priority },
    { label: 'Listener', grow: true, cell: describe },
    { label: 'Time', align: 'end', cell: (it: Listener) => formatMs(it.durationMs) },
  ]
  return html`<${Table} label="Listeners of ${name}" rows=${listeners} empty="No listener ran." columns=${columns} />`
}
