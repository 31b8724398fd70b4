import type { CpuData, CpuFrame, CpuRecording } from '../../../collectors/cpu/data.ts'
import {
  Button,
  type Column,
  DurationBar,
  download,
  Empty,
  Finding,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Search,
  Section,
  Segmented,
  shortPath,
  Table,
  useMemo,
  useState,
  type View,
} from '../../kit/index.ts'
import { callTree, type FunctionTime, functionTimes, timeUnder } from './analysis.ts'
import { cpuprofile } from './cpuprofile.ts'
import { FlameGraph, Place, share } from './flame-graph.ts'

/** Below either of these, the shares are mostly chance. */
const FEW_MS = 5
const FEW_SAMPLES = 20
const VIEWS = [
  { value: true, label: 'From your code' },
  { value: false, label: 'Whole stacks' },
]

export default function CpuPanel({ data, profile, replay }: PanelProps<CpuData>): View {
  if (data && 'frames' in data) {
    return html`<${Recording} key=${profile.id} data=${data} id=${profile.id} />`
  }
  return html`<${Empty} icon="cpu" title="No CPU profile of this request">
    <p>${data?.refused ?? html`To get a flame graph, send it with the header <code>X-Lantern-Cpu: 1</code>.`}</p>
    ${replay && html`<${Button} kind="primary" icon="replay" onClick=${() => replay({ cpu: true })}>Replay with CPU profile<//>`}
  <//>`
}

function Hottest({
  time,
  data,
  id,
}: {
  time?: FunctionTime
  data: CpuRecording
  id: string
}): View {
  const save = (): void => download(`${id}.cpuprofile`, JSON.stringify(cpuprofile(data)))
  const actions = html`<${Button} icon="download" onClick=${save}>Download .cpuprofile<//>`
  if (!time || data.busyMs < FEW_MS || data.sampleCount < FEW_SAMPLES) {
    return html`<${Finding} actions=${actions} title="Too few samples to single out a function">The request used little CPU time, or the machine was too busy to sample it.<//>`
  }
  const { frame, own, charged } = time
  const name = frame.name === '(anonymous)' ? 'An anonymous function' : frame.name
  return html`<${Finding} actions=${actions} title="${name} took ${share(charged, data.busyMs)} of the CPU time">
    ${frame.file && html`<${Place} frame=${frame} />: `}${formatMs(own)} of its own${charged > own && `, and ${formatMs(charged - own)} in the libraries that it called`}.
  <//>`
}

function Recording({ data, id }: { data: CpuRecording; id: string }): View {
  const [fromUser, setFromUser] = useState(data.userMs > 0)
  const [search, setSearch] = useState('')
  const whole = useMemo(() => callTree(data, false), [])
  const root = useMemo(() => (fromUser ? callTree(data, true) : whole), [fromUser])
  const times = useMemo(() => functionTimes(whole), [])
  const matches = useMemo(() => {
    const text = search.trim().toLowerCase()
    const test = ({ name, file }: CpuFrame): boolean =>
      `${name} ${shortPath(file)}`.toLowerCase().includes(text)
    return text ? test : undefined
  }, [search])
  const rows = useMemo(() => times.filter(({ frame }) => matches?.(frame) ?? true), [matches])
  // V8's "(program)" is whatever it could not place, which nobody can act on.
  const hottest = times
    .toSorted((a, b) => b.charged - a.charged)
    .find(({ frame }) => frame.name !== '(program)')
  const found = matches ? timeUnder(whole, matches) : 0
  const columns: Column<FunctionTime>[] = [
    {
      label: 'Function',
      grow: true,
      sort: ({ frame }) => frame.name,
      cell: ({ frame }) =>
        html`<i class="swatch flame-dot ${frame.user ? 'yours' : ''}" />${frame.user ? html`<strong>${frame.name}</strong>` : frame.name} <${Place} frame=${frame} />`,
    },
    {
      label: 'Own time',
      align: 'end',
      sort: ({ own }) => own,
      cell: ({ own }) => html`<${DurationBar} ms=${own} max=${times[0]?.own} />`,
    },
    { label: 'Share', align: 'end', optional: true, cell: ({ own }) => share(own, data.busyMs) },
    {
      label: 'With calls',
      align: 'end',
      sort: ({ total }) => total,
      cell: ({ total }) => formatMs(total),
    },
  ]
  const tools = html`<small role="status">${matches && `${plural(rows.length, 'function')}, ${share(found, data.busyMs)} of the time`}</small>
    <${Search} label="Search functions" value=${search} onInput=${setSearch} />
    ${data.userMs > 0 && html`<${Segmented} label="Stacks" options=${VIEWS} value=${fromUser} onChange=${setFromUser} />`}`

  return html`<${Hottest} time=${hottest} data=${data} id=${id} />
    ${data.overlapping > 0 && html`<${Finding} status="warn" title="${plural(data.overlapping, 'other request')} overlapped this one">The profiler samples the whole process, so that work is in here too.<//>`}
    ${data.cut && html`<${Finding} status="warn" title="The recording stopped before the request ended">Raise <code>maxMs</code> of <code>cpuCollector()</code> to record for longer.<//>`}
    <${Metrics} items=${[
      { label: 'CPU time', ...ms(data.busyMs), hint: 'whole process' },
      { label: 'Your code', ...ms(data.userMs), hint: 'with what it called' },
      { label: 'Garbage collection', ...ms(data.gcMs) },
      { label: 'Waiting', ...ms(data.idleMs) },
      { label: 'Profiler start', ...ms(data.startupMs), hint: 'added to the request' },
    ]} />
    <${Section} title="Flame graph" actions=${tools}>
      <${FlameGraph} key=${fromUser} root=${root} matches=${matches} />
      <small><i class="swatch flame-dot yours" />Your code. Click or Enter zooms, arrow keys move, Escape resets. ${plural(data.sampleCount, 'sample')}${data.folded > 0 && `, with ${plural(data.folded, 'brief call')} counted in their callers`}.</small>
    <//>
    <${Section} title="Functions by own time" count=${rows.length}>
      <${Table} label="Functions" rows=${rows} columns=${columns} sortBy="Own time" empty="No function matches." />
    <//>`
}

export const css = `
[role="status"]:empty {
  position: absolute;
}
.flame-head {
  flex-wrap: nowrap;
  gap: 10px;
  height: 38px;
  padding: 0 5px 0 12px;
  border-bottom: 1px solid var(--border);
  background: var(--surface);
  white-space: nowrap;
}
.flame-head > :is(a, span) {
  overflow: hidden;
  text-overflow: ellipsis;
}
.flame-head .button {
  margin-left: auto;
}
.flame {
  position: relative;
  max-height: 450px;
  border: 4px solid var(--bg);
  overflow: hidden auto;
}
.flame > div {
  position: absolute;
  height: 21px;
  border-right: 1px solid var(--bg);
  border-radius: 3px;
  background: var(--colour);
  font-size: 11px;
  line-height: 21px;
  text-indent: 5px;
  white-space: nowrap;
  text-overflow: ellipsis;
  overflow: hidden;
  cursor: pointer;
}
.flame > div, .flame-dot {
  --colour: light-dark(#dfe3ec, #363a45);
}
.flame > .yours, .flame-dot.yours {
  --colour: light-dark(#ffc164, #eda63c);
  color: #1b1d23;
}
.flame > .faded {
  --colour: var(--hover);
  color: var(--dim);
}
.flame > .found {
  --colour: var(--accent);
  color: var(--bg);
}
.flame > :hover, .flame:focus-visible > [aria-selected="true"] {
  box-shadow: inset 0 0 0 2px var(--text);
}
`
