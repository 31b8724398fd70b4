import type { Context } from 'hono'
import type {
  CollectorEvent,
  CollectorEvents,
  Exchange,
  NextStep,
  Scope,
  SpanOptions,
  Step,
  Timing,
} from '../authoring/scope.ts'
import { nodeModule } from '../events/node-module.ts'
import type { OperationCall } from '../http/operations/call.ts'
import { Masker } from '../masking/masker.ts'
import type { Redaction } from '../masking/redaction.ts'
import type { ResolvedOptions } from '../options/resolve.ts'
import { DEFAULT_LIMITS, snapshot } from '../snapshot/snapshot.ts'
import type { Captured, SnapshotLimits } from '../snapshot/types.ts'
import { callSite } from '../stack/call-site.ts'
import type { CollectorRegistry } from './collector-registry.ts'
import { CollectorRunner } from './collector-runner.ts'
import { CORE, contain } from './faults.ts'
import { type Log, messageOf } from './log.ts'
import { withoutSpans } from './own-time.ts'
import type { Profile, ProfileKind } from './profile.ts'
import type { SocketConnection } from './sockets/connection.ts'
import type { SentLog } from './sockets/sent.ts'
import { roundMs, Timeline } from './timeline.ts'
import type { UpdateSchedule } from './update-schedule.ts'

/** What is being recorded: a request, a job, a command or a websocket message. */
export interface RecordingTarget {
  readonly kind: ProfileKind
  readonly c: Context | undefined
  readonly method: string
  readonly url: string
  readonly route: string | null
  /** Its name, if that is not made of its `calls`. */
  readonly operation?: string | undefined
  readonly status: number
  readonly parentId: string | null
  readonly replayOf: string | null
  readonly navigation: boolean
  /** Sees each event before the collectors do. */
  observe?(event: CollectorEvent): void
  /** Adds the secrets that have come in so far. The promise is for those of a large body. */
  findSecrets?(masker: Masker): Promise<void> | undefined
  /** Called before the first collection, once the middleware mounted before Lantern has finished. */
  beforeCollect?(recording: Recording): void
  /** Called with the first profile that is saved. */
  afterCollect?(profile: Profile): void
  calls?(): OperationCall[]
  steps?(): Step[]
  exchange?(masker: Masker): Exchange
}

/** What a recording needs from the profiler that started it. */
export interface Recorder {
  readonly options: ResolvedOptions
  readonly log: Log
  readonly redaction: Redaction
  /** How many recordings have started, and how many of those have not ended. */
  readonly counts: { started: number; active: number }
  update(recording: Recording): void
  watchSocket(upgrade: Recording): void
}

const REQUEST_CYCLE_EVENT = /^(route|dispatch|render|finish)(\.error)?$/

/** One request, job, command or message while it is recorded. Collectors know it as their `Scope`. */
export class Recording implements Scope {
  readonly id: string = nodeModule('crypto').randomUUID()
  readonly startedAt = Date.now()
  readonly target: RecordingTarget
  readonly collectors: CollectorRunner
  readonly recorder: Recorder
  readonly masker: Masker
  readonly timeline = new Timeline()
  /** The first fault of each collector's hooks, and of the profiler itself. */
  faults: Map<string, unknown> | undefined
  headersMs: number | undefined
  totalMs: number | undefined
  /** Present from the first collection on. */
  schedule: UpdateSchedule | undefined
  /** The profile has been saved as often as allowed, so later background work is not recorded. */
  closed = false
  closedAtMs = 0
  /** For a request that asks to become a websocket. */
  connection: SocketConnection | undefined
  /** What its work has sent over websockets. */
  sent: SentLog | undefined
  streamed = false
  aborted = false
  readonly #origin = performance.now()
  #overlapping: number

  constructor(target: RecordingTarget, registry: CollectorRegistry, recorder: Recorder) {
    this.target = target
    this.collectors = new CollectorRunner(registry, this)
    this.recorder = recorder
    this.masker = new Masker(recorder.redaction)
    // The overlap is those active now, plus those that start before this one ends. The second part
    // is `started` at the end less `started` now, so `end()` completes the sum.
    this.#overlapping = recorder.counts.active++ - ++recorder.counts.started
  }

  /** It can also be `message`, but only for a collector whose scope's type says so. */
  get kind(): Scope['kind'] {
    return this.target.kind as Scope['kind']
  }

  get pending(): boolean {
    return this.totalMs === undefined
  }

  /** How many other recordings ran during this one. */
  get overlapping(): number {
    return this.#overlapping + (this.pending ? this.recorder.counts.started : 0)
  }

  startCollectors(): void {
    this.collectors.start()
  }

  /** Fixes the total duration. Only the first call counts. */
  end(atMs: number = this.now()): void {
    if (this.totalMs !== undefined) return
    this.totalMs = atMs
    this.headersMs ??= atMs
    this.#overlapping += this.recorder.counts.started
    this.recorder.counts.active--
  }

  /** Keeps the first fault of each collector for the profile, and logs it. */
  fail(collector: string, fault: unknown): void {
    this.faults ??= new Map()
    if (this.faults.has(collector)) return
    this.faults.set(collector, fault)
    contain(CORE, () => this.logFault(collector, fault), this)
    contain(CORE, () => this.update(), this)
  }

  logFault(collector: string, fault: unknown): void {
    this.recorder.log.fault(collector, this.mask(messageOf(fault)))
  }

  stateOf(name: string): unknown {
    const position = this.collectors.registry.positionOf(name)
    return position === undefined ? undefined : this.collectors.stateAt(position)
  }

  deliver(event: CollectorEvent): void {
    // A sub-request emits `route`, `dispatch` and so on too. Only its errors belong in this profile.
    const isOwn =
      !('c' in event && event.c && REQUEST_CYCLE_EVENT.test(event.name)) ||
      event.c === this.target.c
    if (isOwn) this.target.observe?.(event)
    else if (!event.name.endsWith('.error')) return
    this.collectors.notify(event)
  }

  intercept(step: NextStep): Response | Promise<Response | undefined> | undefined {
    return this.collectors.intercept(step)
  }

  now(): number {
    return performance.now() - this.#origin
  }

  span(name: string, options?: SpanOptions): () => void {
    const durationMs = options?.durationMs
    const startMs = options?.startMs ?? this.now() - (durationMs ?? 0)
    const close = this.timeline.open(String(name), options?.category ?? 'app', startMs)
    if (durationMs !== undefined) close(startMs + durationMs)
    return () => close(this.now())
  }

  readonly callSite: Scope['callSite'] = callSite

  update(): void {
    // Most calls come while the request runs, when there is nothing to update.
    if (this.schedule || this.streamed) contain(CORE, () => this.recorder.update(this), this)
  }

  capture<T>(value: T, limits?: Partial<SnapshotLimits>): Captured<T> {
    const merged = limits ? { ...DEFAULT_LIMITS, ...limits } : DEFAULT_LIMITS
    return snapshot(value, this.masker, merged) as unknown as Captured<T>
  }

  emit<Name extends keyof CollectorEvents>(name: Name, fields: CollectorEvents[Name]): void {
    this.deliver(Object.assign({ name }, fields) as unknown as CollectorEvent)
  }

  addSecret(value: string): void {
    this.masker.addSecret(value)
  }

  isSecret(name: string): boolean {
    return this.masker.isSecret(name)
  }

  mask(text: string, options?: { cut?: boolean }): string {
    return this.masker.maskText(text, options?.cut)
  }

  timing(): Timing {
    const nowMs = this.now()
    const spans = this.timeline.spans(nowMs)
    return {
      totalMs: roundMs(this.totalMs ?? nowMs),
      headersMs: roundMs(this.headersMs ?? nowMs),
      streamed: this.streamed,
      aborted: this.aborted,
      steps: withoutSpans(this.target.steps?.() ?? [], spans, this.timeline.undrawn()),
      spans,
      omittedSpans: this.timeline.omitted,
      busyMs: this.timeline.busyMs(),
      overlapping: this.overlapping,
    }
  }

  exchange(): Exchange | undefined {
    return this.target.exchange?.(this.masker)
  }
}
