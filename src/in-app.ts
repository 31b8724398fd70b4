// What an app calls from its own code, and so also in production. The build keeps these in a small
// file of their own, so that a bundler can take them without the profiler.

export { watchDatabase } from '../collectors/db/discovery/watch.ts'
export { type RecordedQuery, recordQuery } from '../collectors/db/record-query.ts'
export { dump } from '../collectors/logs/dump.ts'
export { collectorState, defineCollector } from './authoring/collector.ts'
export { measure } from './authoring/measure.ts'
