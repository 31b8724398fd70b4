import { warnAboutOptions } from '../src/authoring/check-options.ts'
import { type Collector, defineCollector, type Timing } from '../src/authoring/index.ts'
import { threshold } from '../src/options/rules.ts'

export type TimeData = Timing

export interface TimeCollectorOptions {
  /** A request that takes longer than this to its headers is flagged. Default 500. */
  slowMs?: number
}

const PARTS = { db: 'Database', http: 'Outgoing HTTP', render: 'Rendering' }

/** Three significant figures for short times, and whole milliseconds for long ones. */
function short(ms: number): number {
  const scale = ms < 10 ? 100 : ms < 100 ? 10 : 1
  return Math.round(ms * scale) / scale
}

/**
 * The total time, and a waterfall of middleware, handlers and spans.
 * @example lantern({ collectors: { time: timeCollector({ slowMs: 200 }) } })
 */
export function timeCollector(
  options: TimeCollectorOptions = {},
): Collector<TimeData, undefined, 'http' | 'job' | 'cli'> {
  const { slowMs = 500 } = warnAboutOptions('timeCollector', options, { slowMs: threshold(0) })
  return defineCollector({
    name: 'time',
    // Last, so that it has the spans which other collectors draw as they collect.
    priority: -100,
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    collect: (_c, _state, scope) => scope.timing(),
    entry(data) {
      const details: Record<string, string> = { Total: `${short(data.totalMs)} ms` }
      if (data.streamed) details['To headers'] = `${short(data.headersMs)} ms`
      for (const [category, label] of Object.entries(PARTS)) {
        const busy = data.busyMs[category]
        if (busy !== undefined) details[label] = `${short(busy)} ms`
      }
      if (data.aborted) details.Ended = 'before the response was complete'
      const status = data.headersMs > slowMs ? 'warn' : 'ok'
      return {
        label: 'Time',
        value: short(data.totalMs),
        unit: 'ms',
        icon: 'time',
        status,
        details,
      }
    },
  })
}
