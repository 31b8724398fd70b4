import type { Recording } from '../profiler/recording.ts'
import type { ConnectionTotals } from '../profiler/sockets/connection.ts'
import type { RecordedMessage } from '../profiler/sockets/message.ts'
import type { Payload } from '../profiler/sockets/payload.ts'
import type { SentLog } from '../profiler/sockets/sent.ts'
import type { Scope } from './scope.ts'

export type { ConnectionTotals, Payload }

/** What a recording has to do with websockets. Most have none of it. */
interface SocketTraffic {
  /** For an upgrade whose socket has opened. */
  totals: ConnectionTotals | undefined
  message: Pick<RecordedMessage, 'payload' | 'isFollowed' | 'isErrorOnly' | 'parentId'> | undefined
  sent: SentLog | undefined
}

/** Has the messages recorded, should this request become a websocket. */
export function watchSocket(scope: Scope): void {
  const recording = scope as Recording
  recording.recorder.watchSocket(recording)
}

export function socketTrafficOf(scope: Scope): SocketTraffic {
  const { connection, target, sent } = scope as Recording
  const message = target.kind === 'message' ? (target as RecordedMessage) : undefined
  return { totals: connection?.totals, message, sent }
}
