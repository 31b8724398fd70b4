import type { TimeData } from '../../../collectors/time.ts'
import { TIME_PARTS } from '../../../src/report/time-split.ts'
import { bottleneckOf, type WaterfallRow, waterfallOf } from '../../../src/report/waterfall.ts'
import {
  Badge,
  categoryColour,
  Finding,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Section,
  Segmented,
  Timeline,
  useMemo,
  useState,
  type View,
} from '../../kit/index.ts'

export { default as css } from './time.css'

interface Part {
  category: string
  label: string
  busyMs: number
}

/** The app has what the others leave. */
function partsOf({ totalMs, busyMs }: TimeData): Part[] {
  const parts = Object.entries(TIME_PARTS).map(([category, label]) => ({
    category,
    label,
    busyMs: busyMs[category] ?? 0,
  }))
  const left = parts.reduce((rest, part) => rest - part.busyMs, totalMs)
  return [{ category: 'app', label: 'App', busyMs: left }, ...parts].filter(
    (part) => part.busyMs > 0,
  )
}

function headline(data: TimeData, parts: Part[], rows: WaterfallRow[]): string {
  const share = (name: string, time: number): string =>
    `${name} took ${formatMs(time)} of the ${formatMs(data.totalMs)}`
  const [largest] = parts.toSorted((a, b) => b.busyMs - a.busyMs)
  if (largest && largest.category !== 'app') return share(largest.label, largest.busyMs)
  const bottleneck = bottleneckOf(rows, data.totalMs)
  return bottleneck ? share(...bottleneck) : `Finished in ${formatMs(data.totalMs)}`
}

const figures = (own: View, total: View): View =>
  html`<span class="figures-of"><span>${own}</span><span>${total}</span></span>`

export default function TimePanel({ data, profile }: PanelProps<TimeData>): View {
  const { totalMs, headersMs, streamed, aborted, overlapping, omittedSpans } = data
  const [category, setCategory] = useState('')
  const rows = useMemo(() => waterfallOf(data), [data])
  const parts = partsOf(data)
  const isSlow = profile.entries.some(({ name, status }) => name === 'time' && status === 'warn')
  const notes = [
    aborted && 'It ended before the response was complete.',
    overlapping > 0 &&
      `${plural(overlapping, 'other request')} ran meanwhile, and may have held it up.`,
    omittedSpans > 0 &&
      `${plural(omittedSpans, 'span')} beyond the limit count in the totals, but are not drawn.`,
  ]
  const categories = [...new Set(data.spans.map((span) => span.category))]
  const options = ['', ...categories].map((value) => ({ value, label: value || 'All' }))
  const items = rows
    .filter((row) => !category || row.ownMs !== undefined || row.category === category)
    .map((row) => ({
      ...row,
      figure: figures(row.ownMs !== undefined && formatMs(row.ownMs), formatMs(row.totalMs)),
      label: html`${row.count > 1 && html`<${Badge}>×${row.count}<//> `}${row.name}`,
    }))
  const colour = (part: Part): object => ({
    '--colour': categoryColour(part.category),
    flexGrow: part.busyMs * 1000,
  })
  return html`
    <${Finding} status=${isSlow || aborted ? 'warn' : 'info'} title=${headline(data, parts, rows)}>${notes.filter(Boolean).join(' ')}<//>
    <${Metrics} items=${[
      { label: 'Total', ...ms(totalMs), status: isSlow ? 'warn' : undefined },
      streamed && { label: 'To headers', ...ms(headersMs), hint: 'then streamed' },
      ...parts.map((part) => ({
        label: html`<i class="swatch" style=${colour(part)} />${part.label}`,
        ...ms(part.busyMs),
      })),
    ]} />
    ${parts.length > 1 && html`<div class="split">${parts.map((part) => html`<i style=${colour(part)} />`)}</div>`}
    <${Section} title="Waterfall" actions=${categories.length > 1 && html`<${Segmented} label="Spans" options=${options} value=${category} onChange=${setCategory} />`}>
      ${items.length > 0 && html`<${Timeline} items=${items} totalMs=${totalMs} figure=${figures('Own', 'Total')} />`}
      <small>Own time leaves out the wait in <code>next()</code>, where a bar is pale, and the queries, calls and spans under the row. Add your own spans with <code>measure(name, fn)</code>.</small>
    <//>`
}
