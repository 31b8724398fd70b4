// All that a collector may import. `index.ts` exports it whole; the built-in collectors import it
// from here only because `index.ts` imports them.
export type { Block, Metric, TimelineItem } from './profiler/blocks.ts'
export { code, keyValue, metrics, table, timeline, tree } from './profiler/blocks.ts'
export type { Action, Collector, CollectorDefinition } from './profiler/collector.ts'
export { defineCollector } from './profiler/collector.ts'
export { MASK } from './profiler/mask-text.ts'
export { measure } from './profiler/measure.ts'
export type { CallSite, Entry, Profile, ProfileSummary } from './profiler/profile.ts'
export type {
  BodyPreview,
  CollectorEvent,
  CollectorEvents,
  Exchange,
  NextStep,
  Scope,
  Span,
  Step,
  Timing,
} from './profiler/scope.ts'
export type { Captured, Json, Snapshot } from './profiler/snapshot-types.ts'
export { sourcePosition } from './profiler/source-maps.ts'
export type { StackFrame } from './profiler/stack-frames.ts'
export { isUserFile, stackFrames } from './profiler/stack-frames.ts'
