import type { AnyCollector, CollectorDefinition } from '../authoring/collector.ts'
import type { CollectorEvent, Scope } from '../authoring/scope.ts'
import type { Json } from '../snapshot/types.ts'
import type { ProfileKind } from './profile.ts'

/** A collector as the profiler sees it, with its data and state types erased. */
export type RegisteredCollector = CollectorDefinition<Json, unknown, ProfileKind>

type Listener = (event: CollectorEvent, state: unknown, scope: Scope) => unknown
type Listening = { position: number; listener: Listener }

/**
 * Like a job, a message has no Hono context, so a built-in collector that records jobs records
 * messages too. Any other collector runs only for the kinds that it names.
 */
function runsFor(
  { kinds = ['http'], builtinPanel }: RegisteredCollector,
  kind: ProfileKind,
): boolean {
  return kinds.includes(kind) || (kind === 'message' && !!builtinPanel && kinds.includes('job'))
}

/** The collectors that run for one kind of profile, indexed once for every request to use. */
export class CollectorRegistry {
  /** In the order in which they collect. */
  readonly collectors: readonly RegisteredCollector[]
  /** The positions of the collectors that have an `intercept`. */
  readonly interceptors: readonly number[]
  readonly #positions: Map<string, number>
  readonly #listeners = new Map<string, Listening[]>()

  constructor(collectors: readonly AnyCollector[], kind: ProfileKind) {
    this.collectors = (collectors as RegisteredCollector[])
      .filter((collector) => runsFor(collector, kind))
      .sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
    this.#positions = new Map(this.collectors.map(({ name }, position) => [name, position]))
    this.interceptors = this.collectors.flatMap(({ intercept }, at) => (intercept ? [at] : []))
  }

  positionOf(name: string): number | undefined {
    return this.#positions.get(name)
  }

  listenersOf(event: string): readonly Listening[] {
    let found = this.#listeners.get(event)
    if (!found) {
      found = this.collectors.flatMap(({ on = {} }, position) =>
        Object.entries(on as Record<string, Listener | undefined>).flatMap(([name, listener]) =>
          listener && (name === event || name === '*') ? [{ position, listener }] : [],
        ),
      )
      this.#listeners.set(event, found)
    }
    return found
  }
}
