import type { CollectorEvent, NextStep } from '../authoring/scope.ts'
import { isThenable } from '../events/thenable.ts'
import type { CollectorRegistry, RegisteredCollector } from './collector-registry.ts'
import { CORE, contain } from './faults.ts'
import type { Recording } from './recording.ts'

/** In place of the state of a collector that has not started, has failed to, or is done. */
const NOT_RUNNING = Symbol('not running')
const notRunning = (): unknown => NOT_RUNNING

/**
 * Holds each collector's state for one recording, and calls its `start`, `on` and `intercept`.
 * A collector that throws is marked as failed, and the others still run.
 */
export class CollectorRunner {
  readonly registry: CollectorRegistry
  readonly #recording: Recording
  /** By the collector's position in the registry. */
  readonly #states: unknown[]

  constructor(registry: CollectorRegistry, recording: Recording) {
    this.registry = registry
    this.#recording = recording
    this.#states = registry.collectors.map(notRunning)
  }

  start(): void {
    const recording = this.#recording
    const { collectors } = this.registry
    for (let position = 0; position < collectors.length; position++) {
      const { start } = collectors[position] as RegisteredCollector
      try {
        const state = start?.(recording.target.c, recording)
        this.#states[position] = state
        if (state instanceof Promise) this.#awaitStart(position, state)
      } catch (fault) {
        this.#fail(position, fault)
      }
    }
  }

  #awaitStart(position: number, starting: Promise<unknown>): void {
    starting.catch((fault) => {
      this.#states[position] = NOT_RUNNING
      this.#fail(position, fault)
    })
  }

  /** False before the collector has started, if it failed to, and after `releaseStates`. */
  isRunning(position: number): boolean {
    return this.#states[position] !== NOT_RUNNING
  }

  stateAt(position: number): unknown {
    const state = this.#states[position]
    return state === NOT_RUNNING ? undefined : state
  }

  /** Frees the states, which a timer of the app could otherwise keep in memory for ever. */
  releaseStates(): void {
    this.#states.fill(NOT_RUNNING)
  }

  /** Calls the collectors' listeners for this event. */
  notify(event: CollectorEvent): void {
    for (const { position, listener } of this.registry.listenersOf(event.name)) {
      if (!this.isRunning(position)) continue
      try {
        const result = listener(event, this.#states[position], this.#recording)
        if (result instanceof Promise) result.catch((fault) => this.#fail(position, fault))
      } catch (fault) {
        this.#fail(position, fault)
      }
    }
  }

  /** The first response that a collector gives in place of the step. It never throws or rejects. */
  intercept(step: NextStep, from = 0): Response | Promise<Response | undefined> | undefined {
    const recording = this.#recording
    const { interceptors } = this.registry
    for (let at = from; at < interceptors.length; at++) {
      const position = interceptors[at] as number
      const answer = this.#ask(position, step)
      if (answer instanceof Promise) {
        const askTheRest = () => contain(CORE, () => this.intercept(step, at + 1), recording)
        return answer
          .catch((fault) => void this.#fail(position, fault))
          .then((response) => response ?? askTheRest())
      }
      if (answer) return answer
    }
    return undefined
  }

  #ask(position: number, step: NextStep): ReturnType<CollectorRunner['intercept']> {
    if (!this.isRunning(position)) return undefined
    try {
      const collector = this.registry.collectors[position]
      const given = collector?.intercept?.(step, this.#states[position], this.#recording)
      return isThenable(given) ? Promise.resolve(given).then(asResponse) : asResponse(given)
    } catch (fault) {
      this.#fail(position, fault)
      return undefined
    }
  }

  #fail(position: number, fault: unknown): void {
    this.#recording.fail(this.registry.collectors[position]?.name ?? '', fault)
  }
}

/** `instanceof` would miss some: node-server replaces the global class, but `fetch` keeps the old. */
function asResponse(answer: unknown): Response | undefined {
  if (!answer) return undefined
  if (typeof answer === 'object' && 'status' in answer && 'arrayBuffer' in answer)
    return answer as Response
  throw new TypeError('The intercept function must return a Response, or nothing.')
}
