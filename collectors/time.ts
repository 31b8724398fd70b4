import { type Collector, defineCollector, type Timing } from '../src/authoring/index.ts'
import { givesOwnData, needsNoMasking, warnAboutOptions } from '../src/authoring/internal.ts'
import { threshold } from '../src/options/rules.ts'
import { formatMs, roundMs } from '../src/report/format.ts'
import { TIME_PARTS } from '../src/report/time-split.ts'
import { drawBindingCalls } from './bindings/spans.ts'

export type TimeData = Timing

export interface TimeCollectorOptions {
  /** A request that takes longer than this to its headers is flagged. Default 500. */
  slowMs?: number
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
    setup: drawBindingCalls,
    collect: givesOwnData((_c, _state, scope) => scope.timing()),
    findings: ({ headersMs }) =>
      headersMs > slowMs
        ? [{ type: 'slow', level: 'warn', title: `Slow: ${formatMs(headersMs)} to answer` }]
        : [],
    entry: needsNoMasking((data) => {
      const details: Record<string, string> = { Total: `${roundMs(data.totalMs)} ms` }
      if (data.streamed) details['To headers'] = `${roundMs(data.headersMs)} ms`
      for (const [category, label] of Object.entries(TIME_PARTS)) {
        const busy = data.busyMs[category]
        if (busy !== undefined) details[label] = `${roundMs(busy)} ms`
      }
      if (data.aborted) details.Ended = 'before the response was complete'
      const status = data.headersMs > slowMs ? 'warn' : 'ok'
      return {
        label: 'Time',
        value: roundMs(data.totalMs),
        unit: 'ms',
        icon: 'time',
        status,
        details,
      }
    }),
  })
}
