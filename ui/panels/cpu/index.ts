import type { CpuData, CpuFrame, CpuRecording } from '../../../collectors/cpu/data.ts'
import { callTree, functionTimes, timeUnder } from '../../../src/report/call-tree.ts'
import { state } from '../../client/index.ts'
import {
  Button,
  Empty,
  Finding,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Search,
  Section,
  Segmented,
  shortPath,
  useMemo,
  useState,
  type View,
} from '../../kit/index.ts'
import { FlameGraph, share } from './flame-graph.ts'
import { FunctionTable } from './function-table.ts'
import { Hottest } from './hottest.ts'

export { default as css } from './cpu.css'

const VIEWS = [
  { value: true, label: 'From your code' },
  { value: false, label: 'Whole stacks' },
]

export default function CpuPanel({ data, profile, replay }: PanelProps<CpuData>): View {
  if (data && 'frames' in data) {
    return html`<${Recording} key=${profile.id} data=${data} id=${profile.id} />`
  }
  const never = state.settings.noCpu ?? (data?.unsupported ? data.refused : undefined)
  return html`<${Empty} icon="cpu" title="No CPU profile of this request">
    <p>${never ?? data?.refused ?? html`To get a flame graph, send it with the header <code>X-Lantern-Cpu: 1</code>.`}</p>
    ${replay && !never && html`<${Button} kind="primary" icon="replay" onClick=${() => replay({ cpu: true })}>Replay with CPU profile<//>`}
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
  // V8 files the time that it cannot attribute under "(program)", which nobody can act on.
  const hottest = times
    .toSorted((a, b) => b.charged - a.charged)
    .find(({ frame }) => frame.name !== '(program)')
  const found = matches ? timeUnder(whole, matches) : 0
  const metrics = [
    { label: 'CPU time', ...ms(data.busyMs), hint: 'whole process' },
    { label: 'Your code', ...ms(data.userMs), hint: 'with what it called' },
    { label: 'Garbage collection', ...ms(data.gcMs) },
    { label: 'Waiting', ...ms(data.idleMs) },
    { label: 'Profiler start', ...ms(data.startupMs), hint: 'added to the request' },
  ]
  const tools = html`<small role="status">${matches && `${plural(rows.length, 'function')}, ${share(found, data.busyMs)} of the time`}</small>
    <${Search} label="Search functions" value=${search} onInput=${setSearch} />
    ${data.userMs > 0 && html`<${Segmented} label="Stacks" options=${VIEWS} value=${fromUser} onChange=${setFromUser} />`}`

  return html`<${Hottest} time=${hottest} data=${data} id=${id} />
    ${data.overlapping > 0 && html`<${Finding} status="warn" title="${plural(data.overlapping, 'other request')} overlapped this one">The profiler samples the whole process, so that work is in here too.<//>`}
    ${data.cut && html`<${Finding} status="warn" title="The recording stopped before the request ended">Raise <code>maxMs</code> of <code>cpuCollector()</code> to record for longer.<//>`}
    <${Metrics} items=${metrics} />
    <${Section} title="Flame graph" actions=${tools}>
      <${FlameGraph} key=${fromUser} root=${root} matches=${matches} />
      <small><i class="swatch flame-dot yours" />Your code. Click or Enter zooms, arrow keys move, Escape resets. ${plural(data.sampleCount, 'sample')}${data.folded > 0 && `, with ${plural(data.folded, 'brief call')} counted in their callers`}.</small>
    <//>
    <${FunctionTable} rows=${rows} longestMs=${times[0]?.own} busyMs=${data.busyMs} />`
}
