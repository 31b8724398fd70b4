import type { Span, Step } from '../authoring/scope.ts'
import { roundMs } from './timeline.ts'

export type Interval = [startMs: number, endMs: number]

/** How much of the time from `from` to `to` the intervals cover. They are sorted by their start. */
function coveredMs(intervals: Interval[], from: number, to: number): number {
  let covered = 0
  let reached = from
  for (const interval of intervals) {
    const until = Math.min(interval[1], to)
    covered += Math.max(until - Math.max(interval[0], reached), 0)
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
    const start = step.startMs
    if (start === null) return step
    const end = start + step.durationMs
    const inner = steps[index + 1]
    // Its own time is that before the next step, and that after it.
    const innerStart = Math.min(inner?.startMs ?? end, end)
    const innerEnd = Math.min(innerStart + (inner?.durationMs ?? 0), end)
    const begun = [...undrawn]
    for (const { startMs, durationMs } of spans) {
      const isOwn =
        (start <= startMs && startMs < innerStart) || (innerEnd <= startMs && startMs < end)
      if (isOwn) begun.push([startMs, startMs + durationMs])
    }
    if (begun.length === 0) return step
    begun.sort((a, b) => a[0] - b[0])
    const busyMs = coveredMs(begun, start, innerStart) + coveredMs(begun, innerEnd, end)
    return { ...step, ownMs: roundMs(Math.max(step.ownMs - busyMs, 0)) }
  })
}
