import { callSite } from '../../stack/call-site.ts'
import { currentRecording } from '../current.ts'
import type { CallSite } from '../profile.ts'
import type { Recording } from '../recording.ts'
import { roundMs } from '../timeline.ts'
import { type Payload, payloadOf } from './payload.ts'

const MAX_KEPT = 50
const PREVIEW_LENGTH = 4 * 1024

/** The profile id of a connection's upgrade, or one of Bun's topics. */
export type Recipient = { connection: string } | { topic: string }

export interface SentMessage {
  payload: Payload
  to: Recipient
  atMs: number
  site: CallSite | undefined
}

/** What one request, job or message has sent over websockets. */
export interface SentLog {
  count: number
  messages: SentMessage[]
}

/** Lists a message in the profile of the code that sent it, whichever socket it went to. */
export function noteSent(data: unknown, to: Recipient): void {
  const recording = currentRecording()
  if (!recording) return
  recording.sent ??= { count: 0, messages: [] }
  if (recording.sent.count++ < MAX_KEPT) recording.sent.messages.push(describe(data, to, recording))
  // A connection's timer may send for hours, which must not use up its profile's updates.
  if (recording.connection) recording.connection.saveSoon()
  else recording.update()
}

function describe(data: unknown, to: Recipient, recording: Recording): SentMessage {
  if (recording.pending) recording.span('websocket send', { category: 'websocket', durationMs: 0 })
  const payload = payloadOf(data, PREVIEW_LENGTH)
  return { payload, to, atMs: roundMs(recording.now()), site: callSite(noteSent) }
}
