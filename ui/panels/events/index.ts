import type { EventsData } from '../../../collectors/events.ts'
import {
  DurationBar,
  Empty,
  Finding,
  formatBytes,
  formatCount,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Search,
  Section,
  Table,
  useState,
  type View,
} from '../../kit/index.ts'
import { Listeners, nameOf, Outcome, type Row, StoppedEvent, stoppedBy } from './listeners.ts'

export { default as css } from './events.css'

const isError = ({ bus, name }: Row): boolean => bus === 'mvc' && name.endsWith('.error')

export default function EventsPanel({ data, profile }: PanelProps<EventsData>): View {
  const [query, setQuery] = useState('')
  const { count, listenerCalls, omitted, failure, events } = data
  if (count === 0) {
    return html`<${Empty} icon="events" title="No events">
      The stages of <code>hono-lantern/mvc</code> and the events of <code>hono-lantern/broker</code> appear here, with their listeners.<//>`
  }
  const stages = events.filter(({ bus, name }) => bus === 'mvc' && /^(dispatch|render)$/.test(name))
  const longest = Math.max(...events.map((row) => row.durationMs))
  const textOf = (row: Row): string => `${row.name} ${row.listeners.map(nameOf)}`.toLowerCase()
  const summary = (row: Row): View => {
    const last = stoppedBy(row)
    const names = html`<span class="dim">${row.listeners.map(nameOf).join(', ') || 'none'}</span>`
    return html`<span class="row">${names}${last && Outcome(last)}</span>`
  }
  const columns = [
    { label: 'At', align: 'end', optional: true, cell: (row: Row) => formatMs(row.atMs) },
    {
      label: 'Event',
      cell: (row: Row) =>
        html`<code class=${row.bus === 'mvc' ? 'event-stage' : ''}>${row.name}</code>`,
    },
    { label: 'Listeners', grow: true, optional: true, cell: summary },
    stages.length > 0 && {
      label: 'Process heap',
      align: 'end',
      optional: true,
      cell: (row: Row) => row.heap && formatBytes(row.heap),
    },
    {
      label: 'Time',
      align: 'end',
      sort: (row: Row) => row.durationMs,
      cell: (row: Row) =>
        html`<${DurationBar} ms=${row.durationMs} max=${longest} category=${row.name === 'render' ? 'render' : 'event'} />`,
    },
  ]
  return html`${failure && html`<${Finding} status=${profile.status >= 500 ? 'error' : 'warn'} title="The cycle ended in ${failure.error}">${failure.reason}<//>`}
    <${StoppedEvent} events=${events} />
    <${Metrics} items=${[
      { label: 'Events', value: count },
      { label: 'Listeners run', value: listenerCalls },
      ...stages.slice(0, 2).map((row) => ({ label: `In ${row.name}`, ...ms(row.durationMs) })),
    ]} />
    <${Section} title="In order" actions=${count > 8 && html`<${Search} value=${query} onInput=${setQuery} label="Search events" />`}>
      <${Table} label="Events" empty="No match" expand=${Listeners} rowKey=${(row: Row) => events.indexOf(row)}
        rows=${events.filter((row) => textOf(row).includes(query.toLowerCase()))}
        status=${(row: Row) => isError(row) && 'warn'}
        columns=${columns} />
      ${omitted > 0 && html`<p class="dim">${plural(omitted, 'event')} of ${formatCount(count)} counted, but not listed.</p>`}
    <//>`
}
