import { AsyncLocalStorage } from 'node:async_hooks'
import type { Context, Next } from 'hono'
import { processWide } from '../../events/process-wide.ts'
import { currentRecording, outsideRecording } from '../../profiler/current.ts'
import type { Recording } from '../../profiler/recording.ts'
import { runtime } from '../../runtime/index.ts'

// An app can send a request to itself. That request looks local, so it must not be admitted if the
// one whose handler sent it was refused.

/** The request whose handler is running, and whether the access guard admitted it. */
export interface Sender {
  admitted: boolean
  c: Context | undefined
  recording?: Recording
}

const unrecorded = processWide('unrecorded-requests', () => new AsyncLocalStorage<Sender>())

/** Hands a request to the app unrecorded. Any request that it sends inherits `admitted`. */
export function runUnrecorded(c: Context, next: Next, admitted: boolean): Promise<void> {
  // A request from the network must not inherit a recording from the connection that it came on.
  return outsideRecording(() => unrecorded.run({ admitted, c }, next))
}

function currentSender(): Sender | undefined {
  const recording = currentRecording()
  return recording ? { admitted: true, c: recording.target.c, recording } : unrecorded.getStore()
}

/** The request that sent this one with `app.request()` or `app.fetch()`, with its `env` or without. */
export function inProcessSender(c: Context): Sender | undefined {
  const sender = currentSender()
  if (!sender || sender.c === c) return undefined
  const connection = runtime.connectionOf(c)
  const isFromNetwork =
    connection && !connection.isSameRequest(sender.c && runtime.connectionOf(sender.c))
  return isFromNetwork ? undefined : sender
}

/** Makes `Connection.sender` known for what the app sends over the network. Returns its undo. */
export function trackNetworkSenders(): () => void {
  return runtime.tagOutgoingRequests(() => {
    const sender = currentSender()
    return sender && { admitted: sender.admitted, id: sender.recording?.id }
  })
}
