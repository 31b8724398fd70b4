import type { CollectorEvent, NextStep } from '../authoring/scope.ts'
import { isThenable } from '../events/thenable.ts'
import type { CollectorRegistry } from './collector-registry.ts'
import { CORE, contain } from './faults.ts'
import type { Recording } from './recording.ts'

const FAILED_TO_START = Symbol('failed to start')

/**
 * Holds each collector's state for one recording, and calls its `start`, `on` and `intercept`.
 * A collector that throws is marked as failed, and the others still run.
 */
export class CollectorRunner {
  readonly registry: CollectorRegistry
  readonly #recording: Recording
  /** By the collector's position in the registry. */
  readonly #states: unknown[] = []

  constructor(registry: CollectorRegistry, recording: Recording) {
    this.registry = registry
    this.#recording = recording
  }

  start(): void {
    const recording = this.#recording
    for (const { name, start } of this.registry.collectors) {
      try {
        const state = start?.(recording.target.c, recording)
        const position = this.#states.push(state) - 1
        if (state instanceof Promise) {
          state.catch((fault) => {
            this.#states[position] = FAILED_TO_START
            recording.fail(name, fault)
          })
        }
      } catch (fault) {
        this.#states.push(FAILED_TO_START)
        recording.fail(name, fault)
      }
    }
  }

  /** False before the collector has started, if it failed to, and after `releaseStates`. */
  isRunning(position: number): boolean {
    return position < this.#states.length && this.#states[position] !== FAILED_TO_START
  }

  stateAt(position: number): unknown {
    const state = this.#states[position]
    return state === FAILED_TO_START ? undefined : state
  }

  /** Frees the states, which a timer of the app could otherwise keep in memory for ever. */
  releaseStates(): void {
    this.#states.length = 0
  }

  /** Calls the collectors' listeners for this event. */
  notify(event: CollectorEvent): void {
    for (const [position, listener] of this.registry.listenersOf(event.name)) {
      const result = this.#call(position, (state) => listener(event, state, this.#recording))
      if (result instanceof Promise) result.catch((fault) => this.#fail(position, fault))
    }
  }

  /** The first response that a collector gives in place of the step. It never throws or rejects. */
  intercept(step: NextStep, from = 0): Response | Promise<Response | undefined> | undefined {
    const recording = this.#recording
    const { interceptors, collectors } = this.registry
    for (let at = from; at < interceptors.length; at++) {
      const position = interceptors[at] as number
      const answer = this.#call(position, (state) => {
        const given = collectors[position]?.intercept?.(step, state, recording)
        return isThenable(given) ? Promise.resolve(given).then(asResponse) : asResponse(given)
      })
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

  #call<T>(position: number, work: (state: unknown) => T): T | undefined {
    if (!this.isRunning(position)) return undefined
    try {
      return work(this.#states[position])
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
