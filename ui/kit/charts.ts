import { formatMs, percent } from '../../src/report/format.ts'
import { html, type View } from './html.ts'
import { useMore } from './more.ts'
import type { Status } from './panel.ts'

const COLOURS = [
  'app',
  'db',
  'http',
  'render',
  'service',
  'event',
  'measure',
  'wait',
  'ok',
  'warn',
  'error',
]

/** The colour of a span's category. One of the user's own gets a hue from its name. */
export function categoryColour(category = 'app'): string {
  const known = COLOURS.find((name) => category === name || category === `${name}s`)
  if (known) return `var(--${known})`
  const hue = [...category].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0)
  return `oklch(.68 .13 ${hue})`
}

interface DurationBarProps {
  ms: number
  /** The time that fills the bar. */
  max: number
  category?: string
  status?: Status
}

/** A time, with a bar that shows its share. */
export function DurationBar({ ms, max, category, status }: DurationBarProps): View {
  const background = categoryColour(status && status !== 'ok' ? status : category)
  return html`<span class="duration">${formatMs(ms)}<span class="meter"><i style=${{ width: percent(ms, max), background }} /></span></span>`
}

export interface TimelineRow {
  name: string
  /** Drawn in place of the name. */
  label?: View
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

/** Round steps, of which at most five fit the total. */
function ticksOf(totalMs: number): number[] {
  const power = 10 ** Math.floor(Math.log10(totalMs / 5))
  const step = power * ([1, 2, 5].find((it) => totalMs / (it * power) <= 5) ?? 10)
  return [0, 1, 2, 3, 4].map((index) => index * step).filter((at) => at < totalMs * 0.9)
}

interface TimelineProps {
  items: readonly TimelineRow[]
  /** Default: until the last item ends. */
  totalMs?: number
  /** The heading of the figures. */
  figure?: View
}

/** A waterfall: bars on a time axis. */
export function Timeline({ items, totalMs = 0, figure = 'Time' }: TimelineProps): View {
  const [shown, more] = useMore(items)
  const total = items.reduce((end, it) => Math.max(end, it.startMs + it.durationMs), totalMs) || 1
  const ticks = ticksOf(total)
  const stretch = (from: number, to: number, look = ''): View =>
    html`<i class=${look} style=${{ left: percent(from, total), width: percent(to - from, total) }} />`
  return html`<div class="timeline box" style=${{ '--tick': percent(ticks[1] ?? total, total) }}>
    <div class="axis" aria-hidden="true">
      <span /><span class="end">${figure}</span>
      <span class="lane">${ticks.map((at) => html`<span style=${{ left: percent(at, total) }}>${at ? formatMs(at) : 0}</span>`)}</span>
    </div>
    <ul>
      ${shown.map(
        (
          item,
        ) => html`<li style=${{ '--colour': categoryColour(item.category) }} title="${item.name}${'\n'}${formatMs(item.durationMs)}, from ${formatMs(item.startMs)}">
          <span class="clip" style=${{ paddingLeft: `calc(${Math.min(item.depth ?? 0, 8)} * min(10px, 1vw))` }}><i class="swatch" />${item.label ?? item.name}</span>
          <span class="end">${item.figure ?? formatMs(item.durationMs)}</span>
          <span class="lane">
            ${stretch(item.startMs, item.startMs + item.durationMs, item.solid && 'pale')}
            ${item.solid?.map(([from, to]) => stretch(from, to))}
          </span>
        </li>`,
      )}
    </ul>
    ${more}
  </div>`
}

/** A small line chart, whose last value is marked. `label` says in words what it shows. */
export function Sparkline({ values, label }: { values: readonly number[]; label: string }): View {
  const low = Math.min(...values)
  const range = Math.max(...values) - low
  const series = values.length === 1 ? [low, low] : values
  const points = series.map(
    (value, index) =>
      `${(index / (series.length - 1)) * 100} ${range ? 85 - ((value - low) / range) * 75 : 50}`,
  )
  if (points.length === 0) return null
  return html`<svg class="sparkline" viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label=${label}>
    <path class="area" d="M0 100L${points.join('L')}V100z" />
    <path d="M${points.join('L')}" />
    <path class="dot" d="M${points.at(-1)}h0" />
  </svg>`
}
