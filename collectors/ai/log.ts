import type { Scope } from '../../src/authoring/index.ts'
import { roundMs } from '../../src/authoring/internal.ts'
import type { CallFollower, OutgoingCall } from '../patching/outgoing-calls.ts'
import type { AiData } from './data.ts'
import { type CallFigures, ModelCallFollower } from './follower.ts'

const MAX_CALLS = 50
/** In characters of conversation. A request's first calls keep more than the rest. */
const FIRST_CALLS = 10
const FIRST_ROOM = 64_000
const LATER_ROOM = 8000

type Totals = Omit<AiData, 'calls' | 'omitted'>

function addTo(totals: Totals, call: CallFigures): void {
  totals.count++
  totals.durationMs = roundMs(totals.durationMs + call.durationMs)
  if (call.error !== null) totals.failed++
  else if (call.inputTokens === undefined || call.outputTokens === undefined) totals.uncounted++
  for (const name of ['inputTokens', 'outputTokens'] as const) {
    if (call[name] !== undefined) totals[name] = (totals[name] ?? 0) + call[name]
  }
}

/** The model calls of one request. */
export class ModelLog {
  readonly #scope: Scope
  /** Those that may be a model's and have not ended, and those that are listed. Oldest first. */
  #calls: ModelCallFollower[] = []
  /** Of the calls that ended past the list's limit. */
  #unlisted: Totals | undefined

  constructor(scope: Scope) {
    this.#scope = scope
  }

  get isEmpty(): boolean {
    return this.#calls.length === 0
  }

  followModelCall(call: OutgoingCall): CallFollower {
    const room = this.#calls.length < FIRST_CALLS ? FIRST_ROOM : LATER_ROOM
    return new ModelCallFollower(call, this, room)
  }

  add(call: ModelCallFollower): void {
    this.#calls.push(call)
  }

  ended(call: ModelCallFollower): void {
    const position = this.#calls.filter((it) => it.isModelCall).indexOf(call)
    if (position >= MAX_CALLS) {
      this.#unlisted ??= { count: 0, failed: 0, uncounted: 0, durationMs: 0 }
      addTo(this.#unlisted, call.figures())
    }
    if (position < 0 || position >= MAX_CALLS) this.#calls = this.#calls.filter((it) => it !== call)
    this.#scope.update()
  }

  collect(): AiData | Promise<AiData> {
    const draining = this.#calls.flatMap((call) => call.draining ?? [])
    return draining.length > 0 ? Promise.all(draining).then(() => this.#data()) : this.#data()
  }

  #data(): AiData {
    for (const call of this.#calls) call.identify()
    const known = this.#calls.filter((call) => call.isModelCall)
    const totals = { count: 0, failed: 0, uncounted: 0, durationMs: 0, ...this.#unlisted }
    for (const call of known) addTo(totals, call.figures())
    const calls = known.slice(0, MAX_CALLS).map((call) => call.describe(this.#scope))
    return { ...totals, omitted: totals.count - calls.length, calls }
  }
}
