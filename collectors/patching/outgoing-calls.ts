import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { processWide } from '../../src/authoring/internal.ts'

// How a collector reads the whole of the bodies that the `http` collector sees and keeps the start of.

export interface OutgoingCall {
  scope: Scope
  method: string
  url: string
  startMs: number
  site: CallSite | undefined
  /** Gives the call another name on the waterfall. */
  rename(name: string): void
}

/** Hears of one call as it goes. It must not throw, and must copy any bytes that it keeps. */
export interface CallFollower {
  sending(headers: Record<string, string | string[]>): void
  sent(bytes: Uint8Array): void
  answered(status: number): void
  /** `codings` are those that are still to be undone. */
  received(bytes: Uint8Array, codings: string[]): void
  /** Called once. With no error and no end, the app stopped reading. */
  ended(isComplete: boolean, error: string | null): void
  /** The user's line, if the follower knows it where the stack did not show it. */
  readonly site?: CallSite | undefined
}

type CallListener = (call: OutgoingCall) => CallFollower | undefined

const listeners = processWide('outgoing-calls', () => new Set<CallListener>())

/** Offers each outgoing call to `listener`, until the returned function is called. */
export function followCalls(listener: CallListener): () => void {
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

export const followersOf = (call: OutgoingCall): CallFollower[] =>
  [...listeners].flatMap((listener) => listener(call) ?? [])
