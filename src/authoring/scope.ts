import type { Context } from 'hono'
import type { LifecycleEvents } from '../events/lifecycle.ts'
import type { CallSite, ProfileKind } from '../profiler/profile.ts'
import type { Captured, SnapshotLimits } from '../snapshot/types.ts'

/**
 * The events that a collector's `on` can name, with their fields. A package that emits its own
 * adds them by declaration merging, with a colon in each name, as in `cart:added`.
 */
export interface CollectorEvents extends LifecycleEvents {
  /** Emitted when a statement has finished, in the async context of the code that ran it. */
  'db.query': {
    /** Its position among the request's statements, from 0. */
    id: number
    sql: string
    params: unknown
    durationMs: number
    rows: number | null
    /** The message, if it failed. */
    error: string | null
    site?: CallSite
  }
}

export type CollectorEvent<Name extends keyof CollectorEvents = keyof CollectorEvents> = {
  [Each in Name]: CollectorEvents[Each] & { name: Each }
}[Name]

export interface SpanOptions {
  /** Picks the colour. `db`, `http` and `render` also fill the bar's time strip. Default `app`. */
  category?: string
  /** On the clock of `scope.now()`. Default: now. */
  startMs?: number
  /** For work that has already ended. */
  durationMs?: number
}

export interface Span {
  name: string
  category: string
  startMs: number
  durationMs: number
}

/** One middleware or handler that matched the request. */
export interface Step {
  name: string
  /** Where it is written, or for a package's function the line that added it. */
  site?: CallSite
  method: string
  /** The pattern that it was mounted on. */
  path: string
  kind: 'middleware' | 'handler'
  ran: boolean
  /** `null` if it was not timed: it did not run, or it is Lantern or is mounted before it. */
  startMs: number | null
  durationMs: number
  /** Its time less its wait in `next()`, and less the queries, calls and spans that it began. */
  ownMs: number
}

export interface Timing {
  /** Until the response was complete; until now while it is not. */
  totalMs: number
  /** Until the app returned its response. */
  headersMs: number
  /** The body was still being produced after the headers. */
  streamed: boolean
  /** The client left, or the body failed, before the end. */
  aborted: boolean
  steps: Step[]
  spans: Span[]
  omittedSpans: number
  /** For each category, the time during which at least one of its spans was open. */
  busyMs: Record<string, number>
  /** How many other profiled requests ran during this one. */
  overlapping: number
}

/** The start of a body, as the app received or produced it. */
export interface BodyPreview {
  /** The first bytes; a string where the app gave one. */
  start: Uint8Array | string
  /** The size in bytes of all that passed. */
  size: number
  /** For a compressed response, its size once decoded, if that could be worked out. */
  decodedSize?: number
  /** Whether `start` is compressed. Where it is absent, the `Content-Encoding` header tells. */
  isEncoded?: boolean
  truncated: boolean
}

/** The request and response as Lantern saw them. Values are raw until they are collected. */
export interface Exchange {
  url: string
  route: string | null
  params: Record<string, string>
  status: number
  requestHeaders: Record<string, string>
  /** Without Lantern's own. `set-cookie` is a list. */
  responseHeaders: Record<string, string | string[]>
  requestBody: BodyPreview | null
  responseBody: BodyPreview | null
}

/**
 * A collector's handle on the request, job, command or message being recorded. Only a collector
 * with `message` among its `kinds` is ever handed one, so `kind` leaves it out for the others.
 */
export interface Scope<Kind extends ProfileKind = 'http' | 'job' | 'cli'> {
  /** The profile's id. */
  readonly id: string
  readonly kind: Kind
  /** The response is not complete. In `collect`, that means someone is viewing an open stream. */
  readonly pending: boolean
  /** Milliseconds since the request began. */
  now(): number
  /** Draws on the waterfall, until the returned function is called. */
  span(name: string, options?: SpanOptions): () => void
  /**
   * The nearest line of the user's own code on the stack, or `undefined` if there is none.
   * Naming the function that the user called makes it cheaper.
   */
  callSite(callee?: (...args: never[]) => unknown): CallSite | undefined
  /** Collects again and tells open panels. Before there is a response it does nothing. */
  update(): void
  /** Takes a snapshot now, of a value that may change before `collect` runs. */
  capture<T>(value: T, limits?: Partial<SnapshotLimits>): Captured<T>
  /** Hands an event to every collector's `on`. */
  emit<Name extends keyof CollectorEvents>(name: Name, fields: CollectorEvents[Name]): void
  /** Masks this value, if it has 8 or more characters, wherever it turns up in the profile. */
  addSecret(value: string): void
  /** Whether the name alone masks a value, as `password` does and a bare `key` does not. */
  isSecret(name: string): boolean
  /**
   * The text as it will be stored. From `collect` on, it knows all the request's secrets. Set
   * `cut` for text that you have shortened, and that may end in the middle of one.
   */
  mask(text: string, options?: { cut?: boolean }): string
  timing(): Timing
  /** `undefined` for a job, command or message. */
  exchange(): Exchange | undefined
}

/** The middleware or handler that is about to run. */
export interface NextStep {
  c: Context
  /** Its position in `timing().steps`. */
  index: number
  /** It takes no `next`, or is the app's not-found handler, or no later step can be intercepted. */
  isLast: boolean
}
