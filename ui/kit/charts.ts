import { formatMs, percent } from '../../src/report/format.ts'
import { html, type View } from './html.ts'
import type { Status } from './panel.ts'

const COLOURS = [
  'app',
  'db',
  'cache',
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
