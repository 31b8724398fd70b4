import type { Masker } from '../../masking/masker.ts'
import type { SocketDelivery, SocketObserver } from '../../runtime/index.ts'
import { outsideRecording, withRecording } from '../current.ts'
import { CORE, contain } from '../faults.ts'
import type { Profiler } from '../profiler.ts'
import type { Recording } from '../recording.ts'
import { RecordedMessage } from './message.ts'
import { followOutcome } from './outcome.ts'
import { sizeOf, typeOf } from './payload.ts'
import { noteSent } from './sent.ts'

/** The gap between two saves of a connection's totals doubles from the first to the longest. */
const FIRST_GAP_MS = 100
const LONGEST_GAP_MS = 5000
/** With many sockets the gaps grow further, so that together they save 20 times a second. */
const GAP_PER_SOCKET_MS = 50
const MAX_SECRETS = 200

export interface ConnectionTotals {
  received: number
  receivedBytes: number
  /** How many of the received messages got a profile. */
  recorded: number
  /** How many of the received messages failed, recorded or not. */
  failed: number
  sent: number
  sentBytes: number
  /** `null` while the socket is open. */
  closed: { code: number; reason: string } | null
}

/** One websocket of the app's. It records the messages, and keeps the upgrade's profile current. */
export class SocketConnection implements SocketObserver {
  readonly upgrade: Recording
  /** Present once the socket has opened. */
  totals: ConnectionTotals | undefined
  readonly #profiler: Profiler
  readonly #failures = new WeakMap<object, Recording>()
  #gapMs = FIRST_GAP_MS
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(profiler: Profiler, upgrade: Recording) {
    this.#profiler = profiler
    this.upgrade = upgrade
  }

  opened(): void {
    if (this.totals) return
    const counts = { received: 0, receivedBytes: 0, recorded: 0, failed: 0, sent: 0, sentBytes: 0 }
    this.totals = { ...counts, closed: null }
    this.#profiler.openSockets++
    if (this.upgrade.schedule) this.#contain(() => this.saveSoon())
  }

  received<T>(data: unknown, deliver: SocketDelivery<T>): T {
    const message = this.#contain(() => outsideRecording(() => this.#begin(data)))
    if (message) return message.run(deliver)
    const listener = {
      succeeded() {},
      failed: (thrown: unknown) => this.#contain(() => this.#failedUnrecorded(data, thrown)),
    }
    return outsideRecording(() =>
      deliver((handler, isAsync) => followOutcome(handler, isAsync, listener)),
    )
  }

  sent(data: unknown): void {
    this.#count((totals) => {
      totals.sent++
      totals.sentBytes += sizeOf(data)
      noteSent(data, { connection: this.upgrade.id })
    })
  }

  readonly published = published

  closed(code: number, reason: string): void {
    if (this.totals?.closed !== null) return
    this.#profiler.openSockets--
    this.#count((totals) => {
      totals.closed = { code, reason }
      clearTimeout(this.#timer)
      this.#saveIn(0)
    })
  }

  asConnection<T>(work: () => T): T {
    return withRecording(this.upgrade, work)
  }

  afterFailure<T>(thrown: unknown, work: () => T): T {
    return withRecording(this.#failures.get(Object(thrown)), work)
  }

  noteFailure(thrown: unknown, message: Recording): void {
    this.#failures.set(Object(thrown), message)
    this.#count((totals) => {
      // The first failure turns the connection red, which should not wait for the next save.
      if (totals.failed++ > 0) return
      clearTimeout(this.#timer)
      this.#saveIn(0)
    })
  }

  /** A token that one message brought may be logged by the next, or when the socket closes. */
  rememberSecrets({ secrets }: Masker): void {
    const known = this.upgrade.masker.secrets
    for (const secret of secrets.values) if (known.values.size < MAX_SECRETS) known.add(secret)
  }

  /** Tells a message's masker the secrets of the upgrade, and of the other messages. */
  findSecrets(masker: Masker): Promise<void> | undefined {
    const searching = this.upgrade.target.findSecrets?.(masker)
    for (const secret of this.upgrade.masker.secrets.values) masker.secrets.add(secret)
    return searching
  }

  saveSoon(): void {
    if (this.#timer) return
    this.#saveIn(Math.max(this.#gapMs, this.#profiler.openSockets * GAP_PER_SOCKET_MS))
    this.#gapMs = Math.min(this.#gapMs * 2, LONGEST_GAP_MS)
  }

  #saveIn(delayMs: number): void {
    const save = (): void => {
      this.#timer = undefined
      if (this.#profiler.isClosed) return
      if (!this.#profiler.saveAgain(this.upgrade)) this.#saveIn(FIRST_GAP_MS)
    }
    this.#timer = outsideRecording(() => setTimeout(() => this.#contain(save), delayMs))
    this.#timer.unref()
  }

  #begin(data: unknown): RecordedMessage | undefined {
    const budget = this.#profiler.history.messageBudget
    this.#count((totals) => {
      totals.received++
      totals.receivedBytes += sizeOf(data)
    })
    if (this.#profiler.isClosed || !budget.hasRoom(this)) return undefined
    const type = typeOf(data)
    if (!budget.take(this, type)) return undefined
    this.#count((totals) => totals.recorded++)
    return new RecordedMessage(this.#profiler, this, data, type)
  }

  #failedUnrecorded(data: unknown, thrown: unknown): void {
    const profiler = this.#profiler
    if (profiler.isClosed || !profiler.history.messageBudget.takeFailure(this)) {
      this.#count((totals) => totals.failed++)
      return
    }
    this.#count((totals) => totals.recorded++)
    new RecordedMessage(profiler, this, data, typeOf(data)).recordError(thrown)
  }

  #count(change: (totals: ConnectionTotals) => unknown): void {
    this.#contain(() => {
      if (this.totals) change(this.totals)
      this.saveSoon()
    })
  }

  #contain<T>(work: () => T): T | undefined {
    return contain(CORE, work, this.upgrade)
  }
}

function published(topic: string, data: unknown): void {
  contain(CORE, () => noteSent(data, { topic }))
}
