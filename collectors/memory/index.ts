import { type NoOptions, warnAboutOptions } from '../../src/authoring/check-options.ts'
import { type Collector, defineCollector, type Scope } from '../../src/authoring/index.ts'
import { reportFault, roundMs } from '../../src/authoring/internal.ts'
import { runtime } from '../../src/runtime/index.ts'

/** Every figure is in bytes, and is the whole process's: Node has no heap for one request. */
export interface MemoryData {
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

function watchMemory(): () => void {
  return runtime.memory.watch((fault) => reportFault('memory', fault))
}

const megabytes = (bytes: number): number => Math.round((bytes / MEGABYTE) * 10) / 10

/**
 * The heap before and after the request, RSS and garbage collections.
 * @example lantern({ collectors: { memory: false } })
 */
export function memoryCollector(
  options: NoOptions = {},
): Collector<MemoryData, MemoryState, 'http' | 'job' | 'cli'> {
  warnAboutOptions('memoryCollector', options)
  let recent: number[] = []

  function read(state: MemoryState, scope: Scope): MemoryData {
    const heap = runtime.memory.heap()
    const { count, durationMs } = runtime.memory.gcTotals()
    const latest = [...recent.slice(1 - RECENT_REQUESTS), heap.used]
    if (!scope.pending) recent = latest
    return {
      heapBefore: state.heapBefore,
      heapAfter: heap.used,
      heapLimit: heap.limit,
      rss: runtime.memory.rss(),
      gc: {
        count: count - state.gcBefore.count,
        durationMs: roundMs(durationMs - state.gcBefore.durationMs),
      },
      overlapping: scope.timing().overlapping,
      recent: latest,
    }
  }

  return defineCollector({
    name: 'memory',
    // First, before the other collectors allocate.
    priority: 100,
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchMemory,
    start: (): MemoryState => ({
      heapBefore: runtime.memory.heap().used,
      gcBefore: runtime.memory.gcTotals(),
      data: undefined,
    }),
    // A later `update()` must not measure the heap of another moment.
    collect(_c, state, scope) {
      const data = state.data ?? read(state, scope)
      if (!scope.pending) state.data = data
      return data
    },
    entry: (data) => ({
      label: 'Heap',
      value: megabytes(data.heapAfter),
      unit: 'MB',
      icon: 'memory',
      status: data.heapAfter > data.heapLimit * 0.9 ? 'warn' : 'ok',
      details: {
        'Process heap before': `${megabytes(data.heapBefore)} MB`,
        'Process heap after': `${megabytes(data.heapAfter)} MB`,
        Limit: `${megabytes(data.heapLimit)} MB`,
        RSS: `${megabytes(data.rss)} MB`,
        Collections: data.gc.count,
      },
    }),
  })
}
