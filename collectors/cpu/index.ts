import { warnAboutOptions } from '../../src/authoring/check-options.ts'
import { guarded } from '../../src/authoring/guarded.ts'
import {
  type Captured,
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { overlapOf, roundMs } from '../../src/authoring/internal.ts'
import { checkOptions } from '../../src/options/check.ts'
import { must } from '../../src/options/rules.ts'
import { runtime } from '../../src/runtime/index.ts'
import { flatten, MAX_TIMELINE } from './call-tree.ts'
import type { CpuData } from './data.ts'

export type { CpuData } from './data.ts'

export interface CpuCollectorOptions {
  /** A recording stops after this long, even if its request goes on. Default 10,000. */
  maxMs?: number | undefined
}

const RULES = { maxMs: must('a number above 0', (value) => typeof value === 'number' && value > 0) }

/** Ends the recording, if it still runs, and gives what it found. */
type Finish = () => Captured<CpuData> | null

/** Each sampler has a thread that interrupts the app thousands of times a second. */
const MAX_AT_ONCE = 4
const MAX_TIMER_MS = 2 ** 31 - 1
/** The tree and the timeline have limits of their own, and a cut in either would corrupt it. */
const LIMITS = { breadth: MAX_TIMELINE, bytes: Number.POSITIVE_INFINITY }

/** For each recording that is running, the function that stops it early. */
const running = new Set<() => void>()

function stopAllOnClose(): () => void {
  return () => {
    for (const cut of running) cut()
  }
}

function record(scope: Scope, maxMs: number): Finish {
  const { sampler } = runtime
  if ('unavailable' in sampler) {
    return () => scope.capture({ refused: sampler.unavailable, unsupported: true })
  }
  if (running.size >= MAX_AT_ONCE) {
    const refused = `${MAX_AT_ONCE} other requests were being recorded. Try again when they have ended.`
    return () => scope.capture({ refused })
  }
  const startMs = scope.now()
  const stopSampler = sampler.start()
  let startupMs = 0
  let outcome: Finish | undefined

  function stop(cut: boolean): Finish {
    clearTimeout(timer)
    running.delete(stopEarly)
    const read = (): Finish => {
      const profile = stopSampler()
      const overlapping = overlapOf(scope)
      // Source maps are read only if the request ends, and only once.
      let data: Captured<CpuData> | undefined
      return () => {
        data ??= scope.capture({ overlapping, startupMs, cut, ...flatten(profile) }, LIMITS)
        return data
      }
    }
    return guarded('cpu', read, scope)() ?? (() => null)
  }

  function stopEarly(): void {
    outcome = stop(true)
  }

  const timer = setTimeout(stopEarly, maxMs).unref()
  running.add(stopEarly)
  // Only now that the timer is set, so that no fault can leave the sampler running for good.
  startupMs = roundMs(scope.now() - startMs)
  scope.span('Starting the CPU profiler', { startMs, durationMs: startupMs })
  return () => {
    outcome ??= stop(false)
    return outcome()
  }
}

function entry(data: Snapshot<CpuData>): Entry | null {
  if (!data) return null
  const heading = { label: 'CPU', icon: 'cpu' }
  if ('refused' in data) {
    const value = data.unsupported ? 'n/a' : 'busy'
    return { ...heading, value, status: 'warn', details: { 'Not recorded': data.refused } }
  }
  const round = (ms: number): number => Number(ms.toFixed(ms < 100 ? 1 : 0))
  return {
    ...heading,
    value: round(data.busyMs),
    unit: 'ms',
    status: data.cut || data.overlapping > 0 ? 'warn' : 'ok',
    details: {
      'Your code and its calls': `${round(data.userMs)} ms`,
      'Garbage collection': `${round(data.gcMs)} ms`,
      Waiting: `${round(data.idleMs)} ms`,
      ...(data.overlapping > 0 && { 'Overlapping requests': data.overlapping }),
      ...(data.cut && { Stopped: 'before the request ended' }),
    },
  }
}

/**
 * A CPU profile of each request that has the header `X-Lantern-Cpu: 1`. It is off for all others.
 * @example lantern({ collectors: { cpu: cpuCollector({ maxMs: 30_000 }) } })
 */
export function cpuCollector(
  options: CpuCollectorOptions = {},
): Collector<Captured<CpuData> | null, Finish | undefined> {
  checkOptions('cpuCollector', { maxMs: options.maxMs }, RULES)
  const { maxMs = 10_000 } = warnAboutOptions('cpuCollector', options, RULES)
  const limitMs = Math.min(maxMs, MAX_TIMER_MS)
  return defineCollector({
    name: 'cpu',
    // First, so that the work of the other collectors is not sampled.
    priority: 200,
    builtinPanel: true,
    setup: stopAllOnClose,
    start: (c, scope) =>
      c.req.header('x-lantern-cpu') === '1' ? record(scope, limitMs) : undefined,
    // Looking at an open stream must not end its recording.
    collect: (_c, finish, scope) => (finish && !scope.pending ? finish() : null),
    entry,
  })
}
