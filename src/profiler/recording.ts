import { randomUUID } from 'node:crypto'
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
import { isThenable } from '../events/thenable.ts'
import { Masker } from '../masking/masker.ts'
import type { Redaction } from '../masking/redaction.ts'
import type { ResolvedOptions } from '../options/resolve.ts'
import { DEFAULT_LIMITS, snapshot } from '../snapshot/snapshot.ts'
import type { Captured, SnapshotLimits } from '../snapshot/types.ts'
import { callSite } from '../stack/call-site.ts'
import type { CollectorRegistry } from './collector-registry.ts'
import { CORE, contain } from './faults.ts'
import { type Log, messageOf } from './log.ts'
import type { ProfileKind } from './profile.ts'
import { roundMs, Timeline } from './timeline.ts'
import type { UpdateSchedule } from './update-schedule.ts'

/** What is being recorded: a request, a job or a command. */
export interface RecordingTarget {
  readonly kind: ProfileKind
  readonly c: Context | undefined
  readonly method: string
  readonly url: string
  readonly route: string | null
  readonly status: number
  readonly parentId: string | null
  readonly replayOf: string | null
  readonly navigation: boolean
  /** Sees each event before the collectors do. */
  observe?(event: CollectorEvent): void
  /** Adds the secrets that have come in so far. The promise is for those of a large body. */
  findSecrets?(masker: Masker): Promise<void> | undefined
  /** Called before the first collection, once middleware further out has run. */
  settle?(): void
  steps?(): Step[]
  exchange?(masker: Masker): Exchange
}

/** The side of the profiler that a recording reports to. */
export interface Recorder {
  readonly options: ResolvedOptions
  readonly log: Log
  readonly redaction: Redaction
  /** How many recordings have started, and how many of those have not ended. */
  readonly traffic: { started: number; active: number }
  update(recording: Recording): void
}

const CYCLE = /^(route|dispatch|render|finish)(\.error)?$/

/** One request, job or command while it is recorded. Collectors know it as their `Scope`. */
export class Recording implements Scope {
  readonly id: string = randomUUID()
  readonly startedAt = Date.now()
  readonly target: RecordingTarget
  readonly registry: CollectorRegistry
  readonly recorder: Recorder
  readonly masker: Masker
  readonly timeline = new Timeline()
  /** The first fault of each collector's hooks, and of the profiler itself. */
  faults: Map<string, unknown> | undefined
  /** One for each of the registry's members, or `FAILED_TO_START`. */
  readonly states: unknown[] = []
  headersMs: number | undefined
  totalMs: number | undefined
  /** Present from the first collection on. */
  schedule: UpdateSchedule | undefined
  /** Its background work has used up its updates, and is no longer recorded. */
  closed = false
  streamed = false
  aborted = false
  readonly #origin = performance.now()
  #overlapping: number

  constructor(target: RecordingTarget, registry: CollectorRegistry, recorder: Recorder) {
    this.target = target
    this.registry = registry
    this.recorder = recorder
    this.masker = new Masker(recorder.redaction)
    // Those active now, plus those that start before the end, where `started` is added back.
    this.#overlapping = recorder.traffic.active++ - ++recorder.traffic.started
  }

  get kind(): ProfileKind {
    return this.target.kind
  }

  get pending(): boolean {
    return this.totalMs === undefined
  }

  startCollectors(): void {
    for (const { name, start } of this.registry.members) {
      try {
        const state = start?.(this.target.c, this)
        const position = this.states.push(state) - 1
        if (state instanceof Promise) {
          state.catch((fault) => {
            this.states[position] = FAILED_TO_START
            this.fail(name, fault)
          })
        }
      } catch (fault) {
        this.states.push(FAILED_TO_START)
        this.fail(name, fault)
      }
    }
  }

  /** Stops the clock of the whole. Only the first call counts. */
  end(atMs: number = this.now()): void {
    if (this.totalMs !== undefined) return
    this.totalMs = atMs
    this.headersMs ??= atMs
    this.#overlapping += this.recorder.traffic.started
    this.recorder.traffic.active--
  }

  /** Keeps the first fault of each collector for the profile, and says it in the log. */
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
    const state = this.states[this.registry.positionOf(name) ?? -1]
    return state === FAILED_TO_START ? undefined : state
  }

  deliver(event: CollectorEvent): void {
    // A sub-request has a cycle of its own, of which only the errors concern this profile.
    const isOwn = !('c' in event && event.c && CYCLE.test(event.name)) || event.c === this.target.c
    if (isOwn) this.target.observe?.(event)
    else if (!event.name.endsWith('.error')) return
    for (const [position, listener] of this.registry.listenersOf(event.name)) {
      const result = this.#guarded(position, (state) => listener(event, state, this))
      if (result instanceof Promise) result.catch((fault) => this.#faultAt(position, fault))
    }
  }

  /** The first response that a collector gives in place of the step. It never throws or rejects. */
  intercept(step: NextStep, from = 0): Response | Promise<Response | undefined> | undefined {
    const { interceptors, members } = this.registry
    for (let at = from; at < interceptors.length; at++) {
      const position = interceptors[at] as number
      const answer = this.#guarded(position, (state) => {
        const given = members[position]?.intercept?.(step, state, this)
        return isThenable(given) ? Promise.resolve(given).then(asResponse) : asResponse(given)
      })
      if (answer instanceof Promise) {
        return answer
          .catch((fault) => void this.#faultAt(position, fault))
          .then((response) => response ?? contain(CORE, () => this.intercept(step, at + 1), this))
      }
      if (answer) return answer
    }
    return undefined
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
    contain(CORE, () => this.recorder.update(this), this)
  }

  capture<T>(value: T, limits?: Partial<SnapshotLimits>): Captured<T> {
    const merged = limits ? { ...DEFAULT_LIMITS, ...limits } : DEFAULT_LIMITS
    return snapshot(value, this.recorder.redaction, merged) as unknown as Captured<T>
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
    return {
      totalMs: roundMs(this.totalMs ?? nowMs),
      headersMs: roundMs(this.headersMs ?? nowMs),
      streamed: this.streamed,
      aborted: this.aborted,
      steps: this.target.steps?.() ?? [],
      spans: this.timeline.spans(nowMs),
      omittedSpans: this.timeline.omitted,
      busyMs: this.timeline.busyMs(),
      overlapping: this.#overlapping + (this.pending ? this.recorder.traffic.started : 0),
    }
  }

  exchange(): Exchange | undefined {
    return this.target.exchange?.(this.masker)
  }

  #guarded<T>(position: number, work: (state: unknown) => T): T | undefined {
    const state = this.states[position]
    if (state === FAILED_TO_START || position >= this.states.length) return undefined
    try {
      return work(state)
    } catch (fault) {
      this.#faultAt(position, fault)
      return undefined
    }
  }

  #faultAt(position: number, fault: unknown): void {
    this.fail(this.registry.members[position]?.name ?? '', fault)
  }
}

export const FAILED_TO_START: unique symbol = Symbol('failed to start')

/** Not `instanceof`: node-server replaces the global class, and `fetch` still gives the original. */
function asResponse(answer: unknown): Response | undefined {
  if (!answer) return undefined
  if (typeof answer === 'object' && 'status' in answer && 'arrayBuffer' in answer)
    return answer as Response
  throw new TypeError('The intercept function must return a Response, or nothing.')
}
