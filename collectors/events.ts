import {
  type CallSite,
  type Collector,
  collectorState,
  defineCollector,
  type Scope,
  stackFrames,
} from '../src/authoring/index.ts'
import {
  constant,
  guarded,
  guardMethods,
  type NoOptions,
  roundMs,
  warnAboutOptions,
} from '../src/authoring/internal.ts'
import {
  type EmissionObserver,
  emissionChannel,
  type ListenerOutcome,
  type Subscription,
} from '../src/events/bus.ts'
import { runtime } from '../src/runtime/index.ts'

export interface ListenerRow {
  /** The function's name; empty if it has none. */
  name: string
  /** What it was attached to, which may have wildcards. */
  pattern: string
  priority: number
  /** The line that attached it; `null` if that is not in the user's own code. */
  site: CallSite | null
  durationMs: number
  outcome: ListenerOutcome | 'running'
}

export interface EventRow {
  name: string
  /** `mvc` or `broker`. */
  bus: string
  atMs: number
  durationMs: number
  /** The process's heap in bytes as an MVC event ended. */
  heap: number | null
  /** Those that ran, in order. */
  listeners: ListenerRow[]
}

export interface EventsData {
  count: number
  listenerCalls: number
  /** Events past the limit, which the two counts include. */
  omitted: number
  /** The first error of the cycle: its kind, or `render.error`, and what went wrong. */
  failure: { error: string; reason: string | null } | null
  events: EventRow[]
}

export interface EventsState extends EventsData {
  scope: Scope
  /** Source maps are read in `collect`, so that their time is not taken for the event's. */
  pendingSites: [ListenerRow, Subscription][]
}

const MAX_EVENTS = 500
/** The MVC cycle's events are few, and must not be crowded out by a loop of service calls. */
const MAX_WITH_STAGES = 550

const sites = new WeakMap<Error, CallSite | null>()

function siteOf({ origin }: Subscription): CallSite | null {
  let site = sites.get(origin)
  if (site === undefined) {
    // A frame further out only led to the code that attached it, and would be a guess.
    const [frame] = stackFrames(origin)
    site = frame?.user ? { file: frame.file, line: frame.line, column: frame.column } : null
    sites.set(origin, site)
  }
  return site
}

const messageOf = (thrown: unknown): string | null =>
  thrown instanceof Error ? thrown.message : null

function observe(state: EventsState, bus: string, name: string): EmissionObserver {
  const { scope } = state
  const isStage = bus === 'mvc'
  const since = (startMs: number): number => roundMs(scope.now() - startMs)
  const row: EventRow = { name, bus, atMs: since(0), durationMs: 0, heap: null, listeners: [] }
  const isKept = state.events.length < (isStage ? MAX_WITH_STAGES : MAX_EVENTS)
  state.count++
  if (isKept) state.events.push(row)
  else state.omitted++
  const endSpan = isStage && scope.span(name, { category: name === 'render' ? name : 'event' })
  const observer: EmissionObserver = {
    listener(subscription) {
      const { listener, pattern, priority } = subscription
      const call: ListenerRow = {
        name: listener.name,
        pattern,
        priority,
        site: null,
        durationMs: 0,
        outcome: 'running',
      }
      state.listenerCalls++
      row.listeners.push(call)
      if (isKept) state.pendingSites.push([call, subscription])
      const startMs = scope.now()
      const settle = (outcome: ListenerOutcome): void => {
        call.durationMs = since(startMs)
        call.outcome = outcome
      }
      return guarded('events', settle, scope)
    },
    end() {
      row.durationMs = since(row.atMs)
      if (endSpan) {
        endSpan()
        if ('heap' in runtime.memory) row.heap = runtime.memory.heap().used
      }
      scope.update()
    },
  }
  return guardMethods('events', observer, ['listener', 'end'], scope)
}

function watchEmissions(): () => void {
  return emissionChannel.listen(
    guarded('events', (message) => {
      const state = collectorState<EventsState>('events')
      if (state) message.observer = observe(state, message.bus, message.name)
    }),
  )
}

const noEvents = constant<EventsData>({
  count: 0,
  listenerCalls: 0,
  omitted: 0,
  failure: null,
  events: [],
})

/**
 * Each MVC and broker event, with the listeners that ran.
 * @example lantern({ collectors: { events: false } })
 */
export function eventsCollector(
  options: NoOptions = {},
): Collector<EventsData, EventsState, 'http' | 'job' | 'cli'> {
  warnAboutOptions('eventsCollector', options)
  return defineCollector({
    name: 'events',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchEmissions,
    start: (_c, scope): EventsState => ({
      scope,
      pendingSites: [],
      count: 0,
      listenerCalls: 0,
      omitted: 0,
      failure: null,
      events: [],
    }),
    on: {
      'dispatch.error'({ error, reason, exception }, state) {
        // A plain Hono handler's error is no part of any cycle.
        const inCycle = reason !== undefined || state.events.some(({ bus }) => bus === 'mvc')
        if (inCycle) state.failure ??= { error, reason: reason ?? messageOf(exception) }
      },
      'render.error'({ name, exception }, state) {
        state.failure ??= { error: name, reason: messageOf(exception) }
      },
    },
    collect(
      _c,
      { pendingSites, count, listenerCalls, omitted, failure, events },
      scope,
    ): EventsData {
      if (count === 0 && !failure) return noEvents(scope)
      for (const [call, subscription] of pendingSites.splice(0)) call.site = siteOf(subscription)
      return { count, listenerCalls, omitted, failure, events }
    },
    entry({ count, listenerCalls, failure }) {
      if (count === 0) return null
      const details: Record<string, string | number> = { Events: count, Listeners: listenerCalls }
      if (failure) details.Error = failure.error
      return { label: 'Events', value: count, icon: 'events', details }
    },
  })
}
