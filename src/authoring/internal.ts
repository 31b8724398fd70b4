// What the built-in collectors need beyond the public API of `index.ts`. The package does not
// export this module, so it is free to change.

export { processWide } from '../events/process-wide.ts'
export { isThenable } from '../events/thenable.ts'
export { withTimeout } from '../events/timeout.ts'
export { BodyTap } from '../http/body-tap.ts'
export { codingsOf, decodedStart, streamDecoders } from '../http/decoded-body.ts'
export { ABSENT } from '../profiler/absent.ts'
export { givesOwnData, needsNoMasking } from '../profiler/built-in-marks.ts'
export { currentRecording, outsideRecording, withRecording } from '../profiler/current.ts'
export { contain, reportFault, warnOnce } from '../profiler/faults.ts'
export { messageOf } from '../profiler/log.ts'
export type { Recording } from '../profiler/recording.ts'
export { roundMs } from '../profiler/timeline.ts'
export { readableMessage } from '../profiler/zod-message.ts'
export { callSite, framesBelow } from '../stack/call-site.ts'
export { callersOf, callSiteWithCallers, isSameLine } from '../stack/callers.ts'
export { errorSites, noteErrorSite } from '../stack/error-sites.ts'
export { userSiteOf } from '../stack/functions.ts'
export { pathOf } from '../stack/source-maps.ts'
export { type Body, describeBody, textOf } from './body.ts'
export { hasClientLeft, openCallSpan, type RevisableSpan } from './calls.ts'
export { type NoOptions, warnAboutOptions } from './check-options.ts'
export { constant } from './constant.ts'
export { failedQueryIn, noteFailedQuery } from './failed-queries.ts'
export { guarded, guardMethods } from './guarded.ts'
export {
  type Binding,
  type CallValues,
  captureConstant,
  maskerOf,
  type ParamMask,
} from './masker.ts'
export { operationCallsOf } from './operations.ts'
export { type ConnectionTotals, type Payload, socketTrafficOf, watchSocket } from './sockets.ts'
export { overlapOf, stepsOf } from './timing.ts'
