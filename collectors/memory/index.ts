import { PerformanceObserver } from 'node:perf_hooks'
import { getHeapStatistics } from 'node:v8'
import { type NoOptions, warnAboutOptions } from '../../src/authoring/check-options.ts'
import { guarded } from '../../src/authoring/guarded.ts'
import { type Collector, defineCollector, type Scope } from '../../src/authoring/index.ts'
import { closeRss, readRss } from '../../src/runtime/node/rss.ts'
import { roundMs } from '../round-ms.ts'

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

const gc = { count: 0, durationMs: 0 }
let observer: PerformanceObserver | undefined

function count(entries: { duration: number }[] = []): void {
  gc.count += entries.length
  for (const { duration } of entries) gc.durationMs += duration
}

function watchCollections(): () => void {
  observer = new PerformanceObserver(guarded('memory', (list) => count(list.getEntries())))
  observer.observe({ entryTypes: ['gc'] })
  return () => {
    observer?.disconnect()
    closeRss()
  }
}

function collectionsSoFar(): MemoryData['gc'] {
  count(observer?.takeRecords())
  return { ...gc }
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
    const heap = getHeapStatistics()
    const { count, durationMs } = collectionsSoFar()
    const latest = [...recent.slice(1 - RECENT_REQUESTS), heap.used_heap_size]
    if (!scope.pending) recent = latest
    return {
      heapBefore: state.heapBefore,
      heapAfter: heap.used_heap_size,
      heapLimit: heap.heap_size_limit,
      rss: readRss(),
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
    setup: watchCollections,
    start: (): MemoryState => ({
      heapBefore: getHeapStatistics().used_heap_size,
      gcBefore: collectionsSoFar(),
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
