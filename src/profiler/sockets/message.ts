import type { Step } from '../../authoring/scope.ts'
import type { Masker } from '../../masking/masker.ts'
import type { SocketDelivery } from '../../runtime/index.ts'
import { withRecording } from '../current.ts'
import { CORE, contain } from '../faults.ts'
import type { Profiler } from '../profiler.ts'
import type { Recording, RecordingTarget } from '../recording.ts'
import { roundMs } from '../timeline.ts'
import type { SocketConnection } from './connection.ts'
import { followOutcome } from './outcome.ts'
import { type Payload, payloadOf } from './payload.ts'

const PREVIEW_LENGTH = 64 * 1024

/** One incoming message of a websocket, from its arrival until its handler has finished. */
export class RecordedMessage implements RecordingTarget {
  readonly kind = 'message'
  readonly c = undefined
  readonly method = 'WS'
  readonly replayOf = null
  readonly navigation = false
  readonly url: string
  readonly route: string | null
  readonly parentId: string
  readonly operation: string | undefined
  readonly payload: Payload
  readonly recording: Recording
  status = 0
  /** Whether we saw what the handler returned or threw. */
  isFollowed = false
  /** It ran past the limits, and got its profile only once it had failed. */
  isErrorOnly = false
  #isAwaited = false
  readonly #profiler: Profiler
  readonly #connection: SocketConnection

  constructor(profiler: Profiler, connection: SocketConnection, data: unknown, type?: string) {
    const { id, target } = connection.upgrade
    this.#profiler = profiler
    this.#connection = connection
    this.url = target.url
    this.route = target.route
    this.parentId = id
    this.operation = type
    this.payload = payloadOf(data, PREVIEW_LENGTH)
    this.recording = profiler.begin(this)
  }

  run<T>(deliver: SocketDelivery<T>): T {
    const { recording } = this
    return withRecording(recording, () => {
      this.#contain(() => recording.startCollectors())
      this.#contain(() => this.#findOwnSecrets())
      try {
        return deliver((handler, isAsync) => this.#follow(handler, isAsync))
      } catch (exception) {
        this.#fail(exception)
        throw exception
      } finally {
        if (!this.#isAwaited) this.#succeed()
      }
    })
  }

  /** For a message whose handler has already failed, outside any recording. */
  recordError(exception: unknown): void {
    this.isFollowed = true
    this.isErrorOnly = true
    this.run(() => this.#fail(exception))
  }

  findSecrets(masker: Masker): Promise<void> | undefined {
    return this.#connection.findSecrets(masker)
  }

  afterCollect(): void {
    this.#connection.rememberSecrets(this.recording.masker)
  }

  steps(): Step[] {
    const durationMs = roundMs(this.recording.totalMs ?? this.recording.now())
    const timing = { ran: true, startMs: 0, durationMs, ownMs: durationMs }
    return [{ name: 'onMessage', method: 'WS', path: this.route ?? '', kind: 'handler', ...timing }]
  }

  #findOwnSecrets(): void {
    const { masker } = this.recording
    masker.findInBody(this.payload.text ?? '', '')
    this.#connection.rememberSecrets(masker)
  }

  #follow(handler: () => unknown, isAsync = false): unknown {
    this.isFollowed = true
    const result = followOutcome(handler, isAsync, {
      succeeded: () => this.#succeed(),
      failed: (exception) => this.#fail(exception),
    })
    this.#isAwaited = result instanceof Promise
    return result
  }

  #succeed(): void {
    if (this.status !== 0) return
    this.status = 200
    this.#contain(() => {
      this.recording.end()
      this.#profiler.finishSoon(this.recording)
    })
  }

  #fail(exception: unknown): void {
    if (this.status !== 0) return
    this.status = 500
    const { recording } = this
    this.#contain(() => {
      recording.end()
      // An unhandled rejection ends the process before the next turn, and this profile says why.
      process.nextTick(() => this.#contain(() => this.#profiler.finishNow(recording)))
      this.#connection.noteFailure(exception, recording)
      recording.emit('dispatch.error', { c: undefined, error: 'exception', exception })
    })
  }

  #contain<T>(work: () => T): T | undefined {
    return contain(CORE, work, this.recording)
  }
}
