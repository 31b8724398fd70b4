import { CORE, contain } from '../../profiler/faults.ts'
import type { Profiler } from '../../profiler/profiler.ts'
import type { Recording } from '../../profiler/recording.ts'
import type { OutgoingResponse } from '../../runtime/index.ts'
import { outerMiddlewareOf } from '../chain/handler-chain.ts'

// Collecting waits until the client has its response. Where the server does not report that, as
// under `app.request()`, it waits for the handlers to return, or for their stream to end, and for the
// middleware before Lantern's, which may yet change the status and the headers.

/** To be called once the handlers have returned. */
export function finishWhenSent(
  profiler: Profiler,
  recording: Recording,
  outgoing: OutgoingResponse | undefined,
): void {
  const isWrittenByApp = outgoing?.sentStatus !== undefined && !outgoing.isEnded
  recording.streamed ||= isWrittenByApp
  if (outgoing?.isClosed && !outgoing.isEnded) recording.aborted = true
  if (!recording.streamed) recording.end(recording.headersMs)
  const onSent = (): void => finish(profiler, recording, outgoing)
  if (outgoing && !outgoing.isClosed) outgoing.onClose(() => contain(CORE, onSent, recording))
  else if (outgoing || !recording.streamed) onSent()
}

/** To be called once a streamed body has ended, failed or been cancelled. */
export function noteStreamEnd(
  profiler: Profiler,
  recording: Recording,
  outgoing: OutgoingResponse | undefined,
): void {
  // With a server, `finishWhenSent` is waiting for it to close the response.
  if (outgoing) recording.end()
  else finish(profiler, recording, undefined)
}

function finish(
  profiler: Profiler,
  recording: Recording,
  outgoing: OutgoingResponse | undefined,
): void {
  if (outgoing && !outgoing.isEnded) recording.aborted = true
  recording.end()
  const { c } = recording.target
  const outer = c && !outgoing ? outerMiddlewareOf(c) : undefined
  const collect = (): void => contain(CORE, () => profiler.finishSoon(recording), recording)
  if (outer) outer.then(collect, collect)
  else profiler.finishSoon(recording)
}
