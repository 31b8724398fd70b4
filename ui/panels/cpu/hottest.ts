import type { CpuRecording } from '../../../collectors/cpu/data.ts'
import type { FunctionTime } from '../../../src/report/call-tree.ts'
import { cpuprofile } from '../../../src/report/cpuprofile.ts'
import { Button, download, Finding, formatMs, html, type View } from '../../kit/index.ts'
import { FrameLocation, share } from './flame-graph.ts'

/** With less CPU time or fewer samples than this, the percentages are mostly noise. */
const FEW_MS = 5
const FEW_SAMPLES = 20

export function Hottest({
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
    ${frame.file && html`<${FrameLocation} frame=${frame} />: `}${formatMs(own)} of its own${charged > own && `, and ${formatMs(charged - own)} in the libraries that it called`}.
  <//>`
}
