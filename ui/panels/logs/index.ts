import type { LogLine, LogsData } from '../../../collectors/logs/index.ts'
import type { Snapshot, TaggedError } from '../../../src/snapshot/types.ts'
import {
  Badge,
  Code,
  Empty,
  Finding,
  formatMs,
  html,
  type PanelProps,
  plural,
  preview,
  Search,
  Section,
  Segmented,
  Source,
  splitOmitted,
  Table,
  useMemo,
  useState,
  Value,
  type View,
} from '../../kit/index.ts'

export { default as css } from './logs.css'

type Line = Snapshot<LogLine>

const LEVELS = ['error', 'warn', 'info', 'debug', 'trace', 'dump'] as const
const TONES: Record<string, string> = { error: 'error', warn: 'warn', dump: 'info' }

const COLUMNS = [
  {
    label: 'Level',
    cell: ({ level, via }: Line) =>
      html`<${Badge} status=${TONES[level]} title=${via}>${level}<//>`,
  },
  {
    label: 'Message',
    grow: true,
    cell: ({ level, message, values, site }: Line) =>
      html`${message && html`<${Value} value=${message} />`}
        ${values.map((value) => html`<div><${Value} value=${value} depth=${level === 'dump' ? 1 : 0} /></div>`)}
        <div class="log-site"><${Source} site=${site} /></div>`,
  },
  { label: 'From', optional: true, cell: ({ site }: Line) => html`<${Source} site=${site} />` },
  {
    label: 'At',
    align: 'end',
    optional: true,
    cell: ({ atMs }: Line) => html`<span class="dim">${formatMs(atMs)}</span>`,
  },
]

function summaryOf({ message, values: [value] }: Line): string {
  const error = value as TaggedError | null | undefined
  if (error?.$type !== 'Error') return message || preview(value)
  return `${message} ${error.name}: ${error.message}`
}

function LoggedProblems({
  data: { levels },
  lines,
}: {
  data: Snapshot<LogsData>
  lines: Line[]
}): View {
  const level = levels.error ? 'error' : 'warn'
  const count = levels[level]
  if (!count) return null
  const first = lines.find((line) => line.level === level)
  const title = html`${plural(count, level === 'warn' ? 'warning' : level)} logged${first?.site && html`, ${count > 1 && 'the first '}from <${Source} site=${first.site} />`}`
  return html`<${Finding} status=${level} title=${title}>
    ${first && summaryOf(first).split('\n', 1)[0]?.slice(0, 200)}
  <//>`
}

export default function LogsPanel({ data }: PanelProps<LogsData>): View {
  const [chosen, setLevel] = useState<LogLine['level'] | ''>('')
  const [query, setQuery] = useState('')
  const [lines, cut] = useMemo(() => splitOmitted(data.lines), [data])
  const level = chosen && data.levels[chosen] ? chosen : ''
  const rows = useMemo(() => {
    const wanted = query.trim().toLowerCase()
    const matches = ({ message, values }: Line): boolean =>
      !wanted || (message + JSON.stringify(values)).toLowerCase().includes(wanted)
    return lines.filter((line) => (!level || line.level === level) && matches(line))
  }, [lines, level, query])

  const unread = (data.unread ?? []).map(
    ({ name, advice }) =>
      html`<${Finding} title=${`Lines from ${name} are not listed`}>${advice}<//>`,
  )
  if (data.count === 0) {
    if (unread.length > 0) return html`${unread}`
    return html`<${Empty} icon="logs" title="Nothing was logged">
      Calls of <code>console</code>, pino and winston show here. To look at a value without printing it:
      <${Code} language="ts" code=${"import { dump } from 'hono-lantern'\n\ndump(cart, 'cart')"} />
    <//>`
  }
  const options = LEVELS.filter((it) => data.levels[it]).map((it) => ({
    value: it,
    label: it,
    count: data.levels[it],
  }))
  const filters = html`${options.length > 1 && html`<${Segmented} label="Level" value=${level} onChange=${setLevel} options=${[{ value: '', label: 'all' }, ...options]} />`}
    <${Search} value=${query} onInput=${setQuery} label="Search the log" />`
  const missing = data.omitted + cut
  return html`
    <${LoggedProblems} data=${data} lines=${lines} />
    ${unread}
    <${Section} title="Lines" count=${data.count} actions=${filters}>
      <${Table} label="Log lines" rows=${rows} columns=${COLUMNS} empty="No recorded line matches."
        rowKey=${(line: Line) => lines.indexOf(line)} status=${(line: Line) => line.level !== 'dump' && TONES[line.level]} />
      ${missing > 0 && html`<p class="none">${plural(missing, 'more line was', 'more lines were')} counted but not recorded.</p>`}
    <//>`
}
