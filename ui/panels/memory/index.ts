import type { MemoryFigures } from '../../../collectors/memory/index.ts'
import {
  bytes,
  Empty,
  Finding,
  formatBytes,
  formatMs,
  html,
  Metrics,
  type PanelProps,
  percent,
  plural,
  Section,
  Sparkline,
  type View,
} from '../../kit/index.ts'

export { default as css } from './memory.css'

export default function MemoryPanel({ data }: PanelProps<MemoryFigures>): View {
  if (data.unavailable) {
    return html`<${Empty} icon="memory" title="No memory figures"><p>${data.unavailable}</p><//>`
  }
  const { heapBefore, heapAfter, heapLimit, rss, gc, overlapping, recent } = data
  const change = heapAfter - heapBefore
  const isTight = heapLimit !== undefined && heapAfter > heapLimit * 0.9
  const title = isTight
    ? `The heap is at ${Math.round((heapAfter / heapLimit) * 100)}% of its limit`
    : `The heap ${change < 0 ? 'shrank' : 'grew'} by ${formatBytes(Math.abs(change))}`
  const range = `Lowest ${formatBytes(Math.min(...recent))}, highest ${formatBytes(Math.max(...recent))}`
  const metrics = [
    { label: 'Heap before', ...bytes(heapBefore) },
    { label: 'Heap after', ...bytes(heapAfter), status: isTight ? 'warn' : undefined },
    { label: 'RSS', ...bytes(rss) },
    {
      label: 'Garbage collections',
      value: gc?.count ?? '–',
      hint: gc ? gc.count > 0 && `in ${formatMs(gc.durationMs)}` : 'the runtime does not tell',
    },
  ]
  return html`
    <${Finding} status=${isTight ? 'warn' : 'info'} title=${title}>
      These figures are the whole process's. ${overlapping > 0 ? `They include ${plural(overlapping, 'other request')} that ran meanwhile.` : 'No other request ran meanwhile.'}
    <//>
    <${Metrics} items=${metrics} />
    <${Section} title="Heap over the last ${recent.length > 1 ? `${recent.length} requests` : 'request'}" actions=${html`<small>${range}</small>`}>
      <div class="box chart">
        <${Sparkline} values=${recent} label=${range} />
        <div class="row ends"><small>Earlier</small><small>This request</small></div>
      </div>
    <//>
    ${
      heapLimit &&
      html`<${Section} title="Heap limit" actions=${html`<small>${formatBytes(heapAfter)} of ${formatBytes(heapLimit)}</small>`}>
      <span class="meter ${isTight ? 'warn' : ''}"><i style=${{ width: percent(heapAfter, heapLimit) }} /></span>
    <//>`
    }`
}
