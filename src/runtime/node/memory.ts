import type { PerformanceObserver } from 'node:perf_hooks'
import { nodeModule } from '../../events/node-module.ts'
import type { Memory } from '../types.ts'
import { closeRss, readRss } from './rss.ts'

const gc = { count: 0, durationMs: 0 }
let observer: PerformanceObserver | undefined

function addToTotals(entries: { duration: number }[] = []): void {
  gc.count += entries.length
  for (const { duration } of entries) gc.durationMs += duration
}

export const memory: Memory = {
  heap() {
    const { used_heap_size: used, heap_size_limit: limit } = nodeModule('v8').getHeapStatistics()
    return { used, limit }
  },
  rss: () => readRss(),
  gcTotals() {
    // Collections that Node has queued for the observer, but not yet delivered.
    addToTotals(observer?.takeRecords())
    return { ...gc }
  },
  watch(onFault) {
    observer = new (nodeModule('perf_hooks').PerformanceObserver)((list) => {
      try {
        addToTotals(list.getEntries())
      } catch (fault) {
        onFault(fault)
      }
    })
    observer.observe({ entryTypes: ['gc'] })
    return () => {
      observer?.disconnect()
      closeRss()
    }
  },
}
