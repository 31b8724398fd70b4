import type { Context } from 'hono'
import { currentRecording } from '../profiler/current.ts'
import type { Entry, Finding, Profile, ProfileKind } from '../profiler/profile.ts'
import type { Snapshot } from '../snapshot/types.ts'
import type { CollectorEvent, CollectorEvents, NextStep, Scope } from './scope.ts'

/** Jobs, commands and messages have no Hono context. */
type ContextOf<Kind extends ProfileKind> = [Kind] extends ['http'] ? Context : Context | undefined

type ScopeOf<Kind extends ProfileKind> = 'message' extends Kind ? Scope<ProfileKind> : Scope

type EventListeners<State, OwnScope> = {
  [Name in keyof CollectorEvents]?: (
    event: CollectorEvent<Name>,
    state: State,
    scope: OwnScope,
  ) => unknown
} & { '*'?: (event: CollectorEvent, state: State, scope: OwnScope) => unknown }

/** A server function that a panel can call. `input` is JSON from the browser: check it. */
export type Action = (input: unknown, context: { c: Context; profile: Profile }) => unknown

export interface CollectorDefinition<
  Data = unknown,
  State = undefined,
  Kind extends ProfileKind = 'http',
> {
  /** Its key in `collectors` and in the profile. */
  name: string
  /** Higher collects first. Default 0. */
  priority?: number
  /** Default `['http']`. */
  kinds?: readonly Kind[]
  /**
   * Installs hooks, and returns their undo. A process has one set of hooks for each collector
   * name, so a hook should read its options from `state()`.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: a setup with nothing to undo returns nothing
  setup?: () => (() => void) | void | Promise<(() => void) | void>
  /** Makes the state for one request. */
  start?: (c: ContextOf<Kind>, scope: ScopeOf<Kind>) => State
  on?: EventListeners<NoInfer<State>, ScopeOf<Kind>>
  /** Runs before each later middleware and handler. A returned response is sent in its place. */
  intercept?: (
    step: NextStep,
    state: NoInfer<State>,
    scope: Scope,
  ) => Response | Promise<Response | undefined> | undefined
  /** Runs once the response is complete. What it returns is masked and stored. */
  collect: (c: ContextOf<Kind>, state: NoInfer<State>, scope: ScopeOf<Kind>) => Data | Promise<Data>
  /** Draws the bar item from the stored data. `null` means that there is nothing to show. */
  entry?: (data: NoInfer<Snapshot<Data>>) => Entry | null
  /** What is wrong, for the request's verdict, the command line and `toHaveNoFindings()`. */
  findings?: (data: NoInfer<Snapshot<Data>>) => readonly Finding[]
  /** Figures for the request list and its filters. */
  facts?: (data: NoInfer<Snapshot<Data>>) => Record<string, number | boolean>
  actions?: Record<string, Action>
  /**
   * For the built-in collectors only: the toolbar ships a panel for this name and data, and if it
   * records jobs it also records websocket messages.
   */
  builtinPanel?: boolean
}

export interface Collector<Data = unknown, State = undefined, Kind extends ProfileKind = 'http'>
  extends CollectorDefinition<Data, State, Kind> {
  /** The current request's state, from anywhere in the app; `undefined` if it is not profiled. */
  state(): State | undefined
}

/** A collector of any data and state, as the `collectors` option takes it. */
export interface AnyCollector {
  name: string
  collect: (c: never, state: never, scope: Scope) => unknown
}

/**
 * Makes a collector. Only `name` and `collect` are required.
 * @example
 * const user = defineCollector({ name: 'user', collect: (c) => c.get('user') })
 * app.use(lantern({ collectors: { user } }))
 */
export function defineCollector<Data, State = undefined, Kind extends ProfileKind = 'http'>(
  definition: CollectorDefinition<Data, State, Kind>,
): Collector<Data, State, Kind> {
  return { ...definition, state: () => collectorState<State>(definition.name) }
}

/**
 * What the named collector's `start` returned for the current request, job or command. It is
 * `undefined` when nothing is being profiled, or when that collector is off or failed to start.
 * Use it where you cannot import the collector to call its `state()`.
 * @example collectorState<{ sent: string[] }>('mail')?.sent.push(subject)
 */
export function collectorState<State = unknown>(name: string): State | undefined {
  return currentRecording()?.stateOf(name) as State | undefined
}
