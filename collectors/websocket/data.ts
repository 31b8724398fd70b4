import type { CallSite } from '../../src/authoring/index.ts'
import type { ConnectionTotals } from '../../src/authoring/internal.ts'

export interface SocketMessage {
  /** In bytes. */
  size: number
  /** The masked start of the message; `null` if it is binary. */
  text: string | null
  /** `text` is not all of it. */
  truncated: boolean
}

export interface SentMessage extends SocketMessage {
  atMs: number
  /** The profile id of the connection that it went to, if that is not this profile's own. */
  connection?: string
  /** The topic that it was published on, under Bun. */
  topic?: string
  site?: CallSite
}

export interface WebsocketData {
  /** In the profile of an upgrade. `omitted` messages were counted, but got no profile. */
  connection?: ConnectionTotals & { omitted: number }
  /** In the profile of a message. */
  received?: SocketMessage
  /** What the handler returned or threw could not be seen, so its time and status may be wrong. */
  outcomeUnknown?: true
  /** The message came past the limits and failed. Its error was recorded, but not its work or time. */
  errorOnly?: true
  /** How many messages this profile's own work sent. `sent` has the first of them. */
  sentCount: number
  sent: SentMessage[]
}
