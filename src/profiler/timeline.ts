import type { Span } from '../authoring/scope.ts'

/** The limit for each category, so that a flood of queries does not crowd out the user's own spans. */
const MAX_SPANS = 500
const MAX_ALL_SPANS = 2000
const MAX_INTERVALS = 2048

/** Rounds a time for storing: to the microsecond, which is all that the clock gives. */
export function roundMs(ms: number): number {
  return Math.round(ms * 1000) / 1000
}

/** The time covered by intervals that may overlap, in bounded memory. */
class IntervalUnion {
  spans = 0
  totalMs = 0
  /** Disjoint and ascending, as start, end, start, end. */
  readonly #bounds: number[] = []

  add(from: number, to: number): void {
    const bounds = this.#bounds
    // Spans arrive as they end, so those that this one touches are at the back.
    let last = bounds.length
    while (last > 0 && (bounds[last - 2] as number) > to) last -= 2
    let first = last
    let start = from
    let end = to
    while (first > 0 && (bounds[first - 1] as number) >= start) {
      first -= 2
      const otherStart = bounds[first] as number
      const otherEnd = bounds[first + 1] as number
      this.totalMs -= otherEnd - otherStart
      start = Math.min(start, otherStart)
      end = Math.max(end, otherEnd)
    }
    this.totalMs += end - start
    if (first === bounds.length) bounds.push(start, end)
    else bounds.splice(first, last - first, start, end)
    if (bounds.length > MAX_INTERVALS * 2) this.#mergeOldest()
  }

  intervals(): [startMs: number, endMs: number][] {
    const bounds = this.#bounds
    return bounds.flatMap((bound, at) => (at % 2 ? [[bounds[at - 1] as number, bound]] : []))
  }

  /** Replaces the older half with one interval of the same total length, which keeps the sum right. */
  #mergeOldest(): void {
    const old = this.#bounds.splice(0, MAX_INTERVALS)
    const covered = old.reduce((sum, bound, index) => sum + (index % 2 ? bound : -bound), 0)
    const end = old.at(-1) as number
    this.#bounds.unshift(end - covered, end)
  }
}

/** A span of work about which more may be learnt later. */
export interface RevisableSpan {
  rename(name: string): void
  /** A further call can only make it longer. */
  endAt(endMs: number): void
}

/** The spans of one request. Past the limits they are still counted and timed. */
export class Timeline {
  omitted = 0
  readonly #spans: Span[] = []
  readonly #categories = new Map<string, IntervalUnion>()
  #undrawn: IntervalUnion | undefined

  /** Returns the function that ends the span. */
  open(name: string, category: string, startMs: number): (endMs: number) => void {
    return this.#add({ name, category, startMs, durationMs: -1 }, false)
  }

  openRevisable(name: string, category: string, startMs: number): RevisableSpan {
    const span = { name, category, startMs, durationMs: -1 }
    const rename = (better: string): void => {
      span.name = better
    }
    return { rename, endAt: this.#add(span, true) }
  }

  #add(span: Span, canGrow: boolean): (endMs: number) => void {
    const { category, startMs } = span
    const union = this.#categories.get(category) ?? new IntervalUnion()
    if (union.spans === 0) this.#categories.set(category, union)
    const isDrawn = ++union.spans <= MAX_SPANS && this.#spans.length < MAX_ALL_SPANS
    if (isDrawn) this.#spans.push(span)
    else this.omitted++
    return (endMs) => {
      if (span.durationMs >= 0 && !canGrow) return
      span.durationMs = Math.max(endMs - startMs, span.durationMs, 0)
      union.add(startMs, startMs + span.durationMs)
      if (isDrawn) return
      this.#undrawn ??= new IntervalUnion()
      this.#undrawn.add(startMs, startMs + span.durationMs)
    }
  }

  /** When the spans beyond the limits were open. */
  undrawn(): [startMs: number, endMs: number][] {
    return this.#undrawn?.intervals() ?? []
  }

  /** A span that is still open is drawn up to `nowMs`. */
  spans(nowMs: number): Span[] {
    return this.#spans.map(({ name, category, startMs, durationMs }) => ({
      name:
        name.length > 200
          ? `${Buffer.from(name.slice(0, 200))}… [+${name.length - 200} characters]`
          : name,
      category,
      startMs: roundMs(startMs),
      durationMs: roundMs(durationMs < 0 ? Math.max(nowMs - startMs, 0) : durationMs),
    }))
  }

  busyMs(): Record<string, number> {
    const busy: Record<string, number> = {}
    for (const [category, { totalMs }] of this.#categories) busy[category] = roundMs(totalMs)
    return busy
  }
}
