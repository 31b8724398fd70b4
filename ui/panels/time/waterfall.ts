import type { TimeData } from '../../../collectors/time.ts'
import type { TimelineRow } from '../../kit/index.ts'

export interface WaterfallRow extends TimelineRow {
  /** A step's own time, or the sum of a run of spans. */
  ownMs: number
  /** How many spans the row stands for; 0 for a step. */
  count: number
}

const endOf = (item: { startMs: number; durationMs: number }): number =>
  item.startMs + item.durationMs

function stepRows({ steps }: TimeData): WaterfallRow[] {
  const timed = steps.flatMap(({ startMs, ...step }) =>
    typeof startMs === 'number' ? [{ ...step, startMs }] : [],
  )
  return timed.map((step, index) => {
    const { name, kind, method, path, startMs, durationMs, ownMs } = step
    const inner = timed[index + 1]
    const end = endOf(step)
    // While it waits in `next()`, the time is the next step's.
    const solid: [number, number][] =
      inner && inner.startMs < end
        ? [
            [startMs, inner.startMs],
            [Math.min(endOf(inner), end), end],
          ]
        : [[startMs, end]]
    const place = kind === 'handler' ? `${method} ${path}` : path === '/*' ? '' : path
    return {
      name: place ? `${name} (${place})` : name,
      startMs,
      durationMs,
      ownMs,
      solid,
      depth: index,
      count: 0,
    }
  })
}

/** Steps and spans in the order that they began. A run of like spans, such as an N+1, is one row. */
export function waterfallOf(data: TimeData): WaterfallRow[] {
  const steps = stepRows(data)
  const spans: WaterfallRow[] = []
  for (const span of data.spans.toSorted(
    (a, b) => a.startMs - b.startMs || b.durationMs - a.durationMs,
  )) {
    const last = spans.at(-1)
    const stretch: [number, number] = [span.startMs, endOf(span)]
    if (last?.name === span.name && last.category === span.category) {
      last.count++
      last.ownMs += span.durationMs
      last.durationMs = Math.max(last.durationMs, endOf(span) - last.startMs)
      last.solid?.push(stretch)
    } else {
      const depth =
        steps.findLastIndex((step) => step.startMs <= span.startMs && span.startMs <= endOf(step)) +
        1
      spans.push({ ...span, ownMs: span.durationMs, solid: [stretch], depth, count: 1 })
    }
  }
  return [...steps, ...spans].sort((a, b) => a.startMs - b.startMs)
}
