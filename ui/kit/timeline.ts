import { formatMs, percent } from '../../src/report/format.ts'
import { categoryColour } from './charts.ts'
import { html, type View } from './html.ts'
import { useShowMore } from './show-more.ts'
import { type Site, Source } from './source.ts'

export interface TimelineRow {
  name: string
  /** Drawn in place of the name. */
  label?: View
  /** Linked after the name. */
  site?: Site | undefined
  startMs: number
  durationMs: number
  category?: string | undefined
  /** Indents the name. */
  depth?: number
  /** The stretches to draw solid, as start and end. The rest of the bar is pale. */
  solid?: [number, number][]
  /** In place of the duration. */
  figure?: View
}

/** The axis ticks: at most five, at round intervals. */
function ticksOf(totalMs: number): number[] {
  const power = 10 ** Math.floor(Math.log10(totalMs / 5))
  const step = power * ([1, 2, 5].find((it) => totalMs / (it * power) <= 5) ?? 10)
  return [0, 1, 2, 3, 4].map((index) => index * step).filter((at) => at < totalMs * 0.9)
}

function TimelineItem({ item, total }: { item: TimelineRow; total: number }): View {
  const { name, startMs, durationMs, category, solid, depth = 0 } = item
  const tooltip = `${name}\n${formatMs(durationMs)}, from ${formatMs(startMs)}`
  const indent = { paddingLeft: `calc(${Math.min(depth, 8)} * min(10px, 1vw))` }
  const segment = (from: number, to: number, className = ''): View =>
    html`<i class=${className} style=${{ left: percent(from, total), width: percent(to - from, total) }} />`
  return html`<li style=${{ '--colour': categoryColour(category) }} title=${tooltip}>
    <span class="timeline-name" style=${indent}><span class="clip"><i class="swatch" />${item.label ?? name}</span><${Source} site=${item.site} /></span>
    <span class="end">${item.figure ?? formatMs(durationMs)}</span>
    <span class="lane">
      ${segment(startMs, startMs + durationMs, solid && 'pale')}
      ${solid?.map(([from, to]) => segment(from, to))}
    </span>
  </li>`
}

interface TimelineProps {
  items: readonly TimelineRow[]
  /** Default: until the last item ends. */
  totalMs?: number
  /** The heading of the column of durations. */
  figure?: View
}

/** A waterfall: bars on a time axis. */
export function Timeline({ items, totalMs = 0, figure = 'Time' }: TimelineProps): View {
  const [shown, more] = useShowMore(items)
  const total = items.reduce((end, it) => Math.max(end, it.startMs + it.durationMs), totalMs) || 1
  const ticks = ticksOf(total)
  return html`<div class="timeline box" style=${{ '--tick': percent(ticks[1] ?? total, total) }}>
    <div class="axis" aria-hidden="true">
      <span /><span class="end">${figure}</span>
      <span class="lane">${ticks.map((at) => html`<span style=${{ left: percent(at, total) }}>${at ? formatMs(at) : 0}</span>`)}</span>
    </div>
    <ul>${shown.map((item) => html`<${TimelineItem} item=${item} total=${total} />`)}</ul>
    ${more}
  </div>`
}
