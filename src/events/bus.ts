import { typedChannel } from './channels.ts'
import { isThenable } from './thenable.ts'

/** What every event on a bus can do. */
export class BusEvent {
  propagationStopped = false

  /** Keeps the listeners of lower priority from seeing this event. */
  stopPropagation(): void {
    this.propagationStopped = true
  }
}

export type Listener<Event> = (event: Event) => unknown

export interface Subscription<Event = never> {
  pattern: string
  listener: Listener<Event>
  priority: number
  /** The first frame of its stack is the line that attached the listener. */
  origin: Error
  /** If this returns false for an event, the listener is skipped. */
  when?: ((event: Event) => boolean) | undefined
}

/** How the profiler follows one emission. */
export interface EmissionObserver {
  /** Called before a listener runs; the returned function is called once it has settled. */
  listener(subscription: Subscription): (outcome: ListenerOutcome) => void
  end(): void
}

export type ListenerOutcome = 'continued' | 'stopped' | 'answered' | 'threw'

/** A subscriber sets `observer` to follow the emission. */
export const emissionChannel = typedChannel<{
  bus: string
  name: string
  observer?: EmissionObserver
}>('emission')

const MAX_CACHED_NAMES = 1000

/** Named events with prioritised, possibly async listeners. Names ignore case. */
export class EventBus<Event extends BusEvent> {
  readonly #label: string
  #subscriptions: Subscription<Event>[] = []
  readonly #byName = new Map<string, Subscription<Event>[]>()

  constructor(label: string) {
    this.#label = label
  }

  /** True when emitting anything would have no effect, so that a hot path can skip it. */
  get idle(): boolean {
    return this.#subscriptions.length === 0 && !emissionChannel.hasSubscribers
  }

  /**
   * Attaches a listener and returns the function that detaches it. The highest priority runs
   * first, ties in order of attachment. `*` stands for any one segment, or alone for every event.
   */
  on(name: string, listener: Listener<Event>, priority = 1): () => void {
    return this.subscribe(name, { listener, priority }, this.on)
  }

  /** Runs the listeners in turn, and resolves to the first result that `isAnswer` accepts. */
  async emit<Answer = never>(
    name: string,
    event: Event,
    isAnswer?: (result: unknown) => result is Answer,
  ): Promise<Answer | undefined> {
    const message: Parameters<typeof emissionChannel.publish>[0] = { bus: this.#label, name }
    if (emissionChannel.hasSubscribers) emissionChannel.publish(message)
    event.propagationStopped = false
    try {
      for (const subscription of this.#matching(name.toLowerCase())) {
        if (subscription.when && !subscription.when(event)) continue
        const settle = message.observer?.listener(subscription)
        let outcome: ListenerOutcome = 'threw'
        try {
          const result = await subscription.listener(event)
          if (isAnswer?.(result)) {
            outcome = 'answered'
            return result
          }
          outcome = event.propagationStopped ? 'stopped' : 'continued'
          if (outcome === 'stopped') break
        } finally {
          settle?.(outcome)
        }
      }
      return undefined
    } finally {
      message.observer?.end()
    }
  }

  /** As `emit`, but it gives a promise only if a listener does, and may throw at once. */
  emitNow<Answer>(
    name: string,
    event: Event,
    isAnswer: (result: unknown) => result is Answer,
  ): Answer | undefined | Promise<Answer | undefined> {
    if (emissionChannel.hasSubscribers) return this.emit(name, event, isAnswer)
    event.propagationStopped = false
    return runFrom(0, this.#matching(name.toLowerCase()), event, isAnswer)
  }

  /** `entry` is the method that the user called. The stack of `origin` starts at its caller. */
  protected subscribe(
    name: string,
    { listener, priority, when }: Pick<Subscription<Event>, 'listener' | 'priority' | 'when'>,
    entry: (...args: never[]) => unknown,
  ): () => void {
    if (typeof listener !== 'function') {
      throw new TypeError(`The listener for "${name}" must be a function.`)
    }
    if (typeof priority !== 'number' || Number.isNaN(priority)) {
      throw new TypeError(`The priority of the listener for "${name}" must be a number.`)
    }
    const origin = new Error()
    Error.captureStackTrace(origin, entry)
    const subscription = { pattern: name.toLowerCase(), listener, priority, origin, when }
    this.#replace([...this.#subscriptions, subscription].sort((a, b) => b.priority - a.priority))
    return () => this.#replace(this.#subscriptions.filter((other) => other !== subscription))
  }

  #replace(subscriptions: Subscription<Event>[]): void {
    this.#subscriptions = subscriptions
    this.#byName.clear()
  }

  #matching(name: string): Subscription<Event>[] {
    let found = this.#byName.get(name)
    if (!found) {
      found = this.#subscriptions.filter(({ pattern }) => matches(pattern, name))
      // Names can come from a URL, so the cache must not grow with them.
      if (this.#byName.size < MAX_CACHED_NAMES) this.#byName.set(name, found)
    }
    return found
  }
}

function runFrom<Event extends BusEvent, Answer>(
  first: number,
  subscriptions: Subscription<Event>[],
  event: Event,
  isAnswer: (result: unknown) => result is Answer,
): Answer | undefined | Promise<Answer | undefined> {
  for (let at = first; at < subscriptions.length && !event.propagationStopped; at++) {
    const { listener, when } = subscriptions[at] as Subscription<Event>
    const result = when && !when(event) ? undefined : listener(event)
    if (result === undefined) continue
    if (isThenable(result)) {
      return Promise.resolve(result).then((settled) =>
        isAnswer(settled) ? settled : runFrom(at + 1, subscriptions, event, isAnswer),
      )
    }
    if (isAnswer(result)) return result
  }
  return undefined
}

function matches(pattern: string, name: string): boolean {
  if (pattern === '*') return true
  const wanted = pattern.split('.')
  const given = name.split('.')
  return wanted.length === given.length && wanted.every((s, i) => s === '*' || s === given[i])
}
