import type { TimeData } from '../../collectors/time.ts'
import type { CallSite } from '../profiler/profile.ts'

export interface WaterfallRow {
  name: string
  category?: string | undefined
  site?: CallSite | undefined
  startMs: number
  durationMs: number
  /** How many steps and spans enclose it. */
  depth: number
  /** When it was working rather than waiting, as pairs of start and end. */
  solid: [number, number][]
  /** The duration, or the sum of the durations if the row merges several spans. */
  totalMs: number
  /** A step's time less its wait in `next()` and its spans. Spans can overlap, so have none. */
  ownMs?: number
  /** How many spans or steps the row stands for. */
  count: number
}

/** These run none of the app's code, so a span that overlaps one is its sibling, not its child. */
const LEAVES = ['db', 'http', 'cache', 'kv', 'r2']

const endOf = (item: { startMs: number; durationMs: number }): number =>
  item.startMs + item.durationMs

function stepRows({ steps }: TimeData): WaterfallRow[] {
  const timed = steps.flatMap(({ startMs, ...step }) =>
    typeof startMs === 'number' ? [{ ...step, startMs }] : [],
  )
  return timed.map((step, depth) => {
    const { name, site, kind, method, path, startMs, durationMs, ownMs } = step
    const inner = timed[depth + 1]
    const end = endOf(step)
    // While it waits in `next()`, the time is the next step's.
    const solid: [number, number][] =
      inner && inner.startMs < end
        ? [
            [startMs, inner.startMs],
            [Math.min(endOf(inner), end), end],
          ]
        : [[startMs, end]]
    const mountPath = kind === 'handler' ? `${method} ${path}` : path === '/*' ? '' : path
    const title = mountPath ? `${name} (${mountPath})` : name
    return {
      name: title,
      site,
      startMs,
      durationMs,
      totalMs: durationMs,
      ownMs,
      solid,
      depth,
      count: 1,
    }
  })
}

/** Steps and spans in the order that they began. Consecutive spans of one name share a row. */
export function waterfallOf(data: TimeData): WaterfallRow[] {
  const steps = stepRows(data)
  const rows: WaterfallRow[] = []
  let enclosing: TimeData['spans'] = []
  for (const span of data.spans.toSorted(
    (a, b) => a.startMs - b.startMs || b.durationMs - a.durationMs,
  )) {
    const { name, category, startMs, durationMs } = span
    // Each figure was rounded on its own, to a microsecond.
    enclosing = enclosing.filter(
      (outer) => endOf(outer) > startMs && endOf(outer) + 0.002 >= endOf(span),
    )
    const last = rows.at(-1)
    const stretch: [number, number] = [startMs, endOf(span)]
    if (last?.name === name && last.category === category) {
      last.count++
      last.totalMs += durationMs
      last.durationMs = Math.max(last.durationMs, endOf(span) - last.startMs)
      last.solid.push(stretch)
    } else {
      const step = steps.findLastIndex((it) => it.startMs <= startMs && startMs <= endOf(it))
      rows.push({
        ...span,
        totalMs: durationMs,
        solid: [stretch],
        depth: step + 1 + enclosing.length,
        count: 1,
      })
    }
    if (!LEAVES.includes(category)) enclosing.push(span)
  }
  return [...steps, ...rows].sort((a, b) => a.startMs - b.startMs)
}

/**
 * What best explains the time: the innermost span that took over half, or else the longest if it
 * took over a quarter, or else the slowest step. An event such as `dispatch` only wraps the work,
 * so it is named only where no span inside it explains the time.
 */
export function bottleneckOf(
  rows: WaterfallRow[],
  totalMs: number,
): [name: string, ms: number] | undefined {
  const spans = rows
    .filter((row) => row.ownMs === undefined && row.category !== 'event')
    .filter((row) => row.totalMs > totalMs / 4 && row.totalMs <= totalMs)
    .sort((a, b) => a.totalMs - b.totalMs)
  const span = spans.find((row) => row.totalMs > totalMs / 2) ?? spans.at(-1)
  const [step] = rows.toSorted((a, b) => (b.ownMs ?? 0) - (a.ownMs ?? 0))
  const isInside =
    span && step?.solid.some(([from, to]) => from <= span.startMs && span.startMs < to)
  if (span && (isInside || span.totalMs >= (step?.ownMs ?? 0))) return [span.name, span.totalMs]
  const event = rows.findLast((row) => row.category === 'event' && row.totalMs > totalMs / 2)
  if (event && event.totalMs > (step?.ownMs ?? 0)) return [event.name, event.totalMs]
  return step?.ownMs ? [step.name, step.ownMs] : undefined
}
