// All that a collector may import. `index.ts` exports it whole; the built-in collectors import it
// from here only because `index.ts` imports them.

export { MASK } from '../masking/mask.ts'
export type { CallSite, Entry, Finding, Profile, ProfileSummary } from '../profiler/profile.ts'
export type { Captured, Json, Snapshot } from '../snapshot/types.ts'
export type { StackFrame } from '../stack/frames.ts'
export { stackFrames } from '../stack/frames.ts'
export { isUserFile } from '../stack/own-files.ts'
export { sourcePosition } from '../stack/source-maps.ts'
export type { Block, Metric, TimelineItem } from './blocks.ts'
export { code, keyValue, metrics, table, timeline, tree } from './blocks.ts'
export type { Action, Collector, CollectorDefinition } from './collector.ts'
export { collectorState, defineCollector } from './collector.ts'
export { measure } from './measure.ts'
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
} from './scope.ts'
