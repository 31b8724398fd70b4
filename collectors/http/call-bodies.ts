import type { Scope } from '../../src/authoring/index.ts'
import { guardMethods } from '../../src/authoring/internal.ts'
import { type CallFollower, followersOf, type OutgoingCall } from '../patching/outgoing-calls.ts'
import { BodyRecord } from './body-record.ts'
import type { HeaderValues, HttpCall } from './data.ts'

const KB = 1024
/** A request's first calls keep more of their bodies than the rest. */
const FIRST_CALLS = 20
const FIRST_LIMITS = { shown: 16 * KB, searched: 64 * KB }
const LATER_LIMITS = { shown: KB, searched: 8 * KB }
const NO_BODY = [101, 204, 205, 304]
const HOOKS = ['sent', 'sentAll', 'received', 'receivedAll', 'stopped'] as const

function bytesIn(chunk: unknown): Uint8Array | undefined {
  if (typeof chunk === 'string') return Buffer.from(chunk)
  if (!ArrayBuffer.isView(chunk)) return undefined
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
}

/** The two bodies of one call. The methods that hooks call are bound, and never throw. */
export class CallBodies {
  readonly request: BodyRecord
  readonly response: BodyRecord
  readonly #scope: Scope
  readonly #row: HttpCall
  readonly #followers: CallFollower[]
  #hasEnded = false

  /** `position` counts the request's calls from 0. */
  constructor(call: OutgoingCall, row: HttpCall, position: number) {
    const { scope } = call
    const limits = position < FIRST_CALLS ? FIRST_LIMITS : LATER_LIMITS
    this.request = new BodyRecord(limits)
    this.response = new BodyRecord(limits)
    this.#scope = scope
    this.#row = row
    this.#followers = followersOf(call)
    guardMethods('http', this as CallBodies, HOOKS, scope)
  }

  get hasEnded(): boolean {
    return this.#hasEnded
  }

  sending(headers: HeaderValues): void {
    this.request.headers = headers
    for (const follower of this.#followers) follower.sending(headers)
  }

  expectSent(): void {
    this.request.isExpected = true
  }

  /** The request's body, if it has one, goes by unseen. */
  missedSent(): void {
    this.request.isUnseen = true
  }

  sent(chunk: unknown): void {
    const bytes = this.request.isComplete ? undefined : bytesIn(chunk)
    if (!bytes?.length) return
    this.request.tap.add(bytes)
    for (const follower of this.#followers) follower.sent(bytes)
  }

  sentAll(lastChunk?: unknown): void {
    this.sent(lastChunk)
    this.request.isComplete = true
    this.#scope.update()
  }

  answered(status: number, headers: HeaderValues): void {
    for (const follower of this.#followers) follower.answered(status)
    const hasNone = this.#row.method === 'HEAD' || NO_BODY.includes(status)
    if (hasNone || headers['content-length'] === '0') this.receivedAll()
    else {
      this.response.headers = headers
      this.response.isExpected = true
    }
  }

  received(chunk: unknown): void {
    const bytes = this.#hasEnded ? undefined : bytesIn(chunk)
    if (!bytes?.length) return
    const { tap, codings } = this.response
    if (tap.size === 0) this.#scope.update()
    tap.add(bytes)
    for (const follower of this.#followers) follower.received(bytes, codings)
  }

  receivedAll(): void {
    if (!this.#hasEnded) this.response.isComplete = true
    this.stopped(null)
  }

  /** No more will come. With no error, that was the app's choice. Only the first call counts. */
  stopped(error: string | null): void {
    if (this.#hasEnded) return
    this.#hasEnded = true
    this.response.hasFailed = error !== null
    for (const follower of this.#followers) follower.ended(this.response.isComplete, error)
    this.#scope.update()
  }

  /** Brings the call's row up to date. The secrets in the bodies become known. */
  describe(): void {
    const row = this.#row
    row.requestBody = this.request.describe(this.#scope)
    row.responseBody = this.response.describe(this.#scope)
    const site = row.site ?? this.#followers.find((follower) => follower.site)?.site
    if (site) row.site = site
  }
}
