import type { Scope } from '../../src/authoring/index.ts'
import { currentRecording, processWide } from '../../src/authoring/internal.ts'

export interface PrivateState<State> {
  /** The request's state, if it has been made. */
  peek(scope: Scope): State | undefined
  /** The request's state, made at first use. */
  open(scope: Scope): State
  /** For hooks: the current request's state, unless the collector is off or replaced there. */
  current(): State | undefined
}

/**
 * A built-in collector's state for each request, kept where `collectorState(name)` does not find
 * it. An app may ask that for a collector of its own with the same name, and must never get ours.
 */
export function privateState<State>(
  name: string,
  create: (scope: Scope) => State,
): PrivateState<State> {
  const states = processWide(`${name}-states`, () => new WeakMap<Scope, State>())
  function open(scope: Scope): State {
    const state = states.get(scope) ?? create(scope)
    states.set(scope, state)
    return state
  }
  return {
    peek: (scope) => states.get(scope),
    open,
    current() {
      const recording = currentRecording()
      const collector = recording?.collectors.registry.collectors.find((it) => it.name === name)
      return recording && collector?.builtinPanel ? open(recording) : undefined
    },
  }
}
