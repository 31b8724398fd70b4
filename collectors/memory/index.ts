import { type NoOptions, warnAboutOptions } from '../../src/authoring/check-options.ts'
import {
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
} from '../../src/authoring/index.ts'
import {
  givesOwnData,
  needsNoMasking,
  overlapOf,
  reportFault,
  roundMs,
} from '../../src/authoring/internal.ts'
import { type Memory, runtime } from '../../src/runtime/index.ts'

/**
 * Every figure is in bytes, and is the whole process's: there is no heap for one request. Node has
 * them all. Another runtime leaves out those that it cannot measure.
 */
export interface MemoryData {
  /** Why there are no figures at all. */
  unavailable?: string
  heapBefore: number
  heapAfter: number
  heapLimit: number
  rss: number
  gc: { count: number; durationMs: number }
  /** How many other requests ran meanwhile. */
  overlapping: number
  /** The heap after each of the latest requests, this one last. */
  recent: number[]
}

export interface MemoryState {
  heapBefore: number
  gcBefore: MemoryData['gc']
  data: MemoryData | undefined
}

const RECENT_REQUESTS = 30
const MEGABYTE = 1024 * 1024

/** What is stored, on any runtime. */
export type MemoryFigures = Omit<MemoryData, 'heapLimit' | 'gc'> & Partial<MemoryData>

function watchMemory(): (() => void) | undefined {
  return measured()?.watch?.((fault) => reportFault('memory', fault))
}

const measured = (): Memory | undefined => ('heap' in runtime.memory ? runtime.memory : undefined)

const megabytes = (bytes: number): number => Math.round((bytes / MEGABYTE) * 10) / 10

const isNearlyFull = ({ heapAfter = 0, heapLimit }: Partial<MemoryData>): boolean =>
  heapAfter > (heapLimit || Number.POSITIVE_INFINITY) * 0.9

function entry({
  unavailable,
  heapBefore,
  heapAfter,
  heapLimit,
  rss,
  gc,
}: MemoryFigures): Entry | null {
  if (unavailable) return null
  return {
    label: 'Heap',
    value: megabytes(heapAfter),
    unit: 'MB',
    icon: 'memory',
    status: isNearlyFull({ heapAfter, heapLimit }) ? 'warn' : 'ok',
    details: {
      'Process heap before': `${megabytes(heapBefore)} MB`,
      'Process heap after': `${megabytes(heapAfter)} MB`,
      ...(heapLimit && { Limit: `${megabytes(heapLimit)} MB` }),
      RSS: `${megabytes(rss)} MB`,
      ...(gc && { Collections: gc.count }),
    },
  }
}

/**
 * The heap before and after the request, RSS and garbage collections.
 * @example lantern({ collectors: { memory: false } })
 */
export function memoryCollector(
  options: NoOptions = {},
): Collector<MemoryData, MemoryState, 'http' | 'job' | 'cli'> {
  warnAboutOptions('memoryCollector', options)
  let recent: number[] = []

  function read(state: MemoryState, scope: Scope): Partial<MemoryData> {
    const { memory } = runtime
    if ('unavailable' in memory) return { unavailable: memory.unavailable }
    const heap = memory.heap()
    const gc = memory.gcTotals?.()
    const latest = recent.slice(1 - RECENT_REQUESTS)
    latest.push(heap.used)
    if (!scope.pending) recent = latest
    const figures: MemoryFigures = {
      heapBefore: state.heapBefore,
      heapAfter: heap.used,
      rss: memory.rss(),
      overlapping: overlapOf(scope),
      recent: latest,
    }
    if (heap.limit) figures.heapLimit = heap.limit
    if (gc) {
      const durationMs = roundMs(gc.durationMs - state.gcBefore.durationMs)
      figures.gc = { count: gc.count - state.gcBefore.count, durationMs }
    }
    return figures
  }

  return defineCollector({
    name: 'memory',
    // First, before the other collectors allocate.
    priority: 100,
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchMemory,
    start: (): MemoryState => ({
      heapBefore: measured()?.heap().used ?? 0,
      gcBefore: measured()?.gcTotals?.() ?? { count: 0, durationMs: 0 },
      data: undefined,
    }),
    // A later `update()` must not measure the heap of another moment.
    collect: givesOwnData((_c, state, scope) => {
      const data = state.data ?? (read(state, scope) as MemoryData)
      if (!scope.pending) state.data = data
      return data
    }),
    findings: (data) =>
      isNearlyFull(data)
        ? [{ type: 'heap', level: 'warn', title: "The process's heap is over 90% of its limit" }]
        : [],
    entry: needsNoMasking(entry),
  })
}
