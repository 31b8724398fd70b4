import type { Span, Step } from '../authoring/scope.ts'
import { roundMs } from './timeline.ts'

export type Interval = [startMs: number, endMs: number]

/** How much of the time from `from` to `to` the intervals cover. They are sorted by their start. */
function coveredMs(intervals: Interval[], [from, to]: Interval): number {
  let covered = 0
  let reached = from
  for (const [start, end] of intervals) {
    const until = Math.min(end, to)
    covered += Math.max(until - Math.max(start, reached), 0)
    reached = Math.max(reached, until)
  }
  return covered
}

/**
 * Takes out of each step's own time the spans that it began, counting overlapping ones once.
 * `undrawn` is the time of the spans beyond the limit.
 */
export function withoutSpans(steps: Step[], spans: Span[], undrawn: Interval[]): Step[] {
  if (spans.length === 0) return steps
  return steps.map((step, index) => {
    if (step.startMs === null) return step
    const end = step.startMs + step.durationMs
    const inner = steps[index + 1]
    const innerStart = Math.min(inner?.startMs ?? end, end)
    const innerEnd = Math.min(innerStart + (inner?.durationMs ?? 0), end)
    const stretches: Interval[] = [
      [step.startMs, innerStart],
      [innerEnd, end],
    ]
    const begun = spans
      .filter(({ startMs }) => stretches.some(([from, to]) => from <= startMs && startMs < to))
      .map(({ startMs, durationMs }): Interval => [startMs, startMs + durationMs])
      .concat(undrawn)
      .sort((a, b) => a[0] - b[0])
    const busyMs = stretches.reduce((sum, stretch) => sum + coveredMs(begun, stretch), 0)
    return { ...step, ownMs: roundMs(Math.max(step.ownMs - busyMs, 0)) }
  })
}
