import { type CallSite, collectorState, type Scope } from '../../src/authoring/index.ts'
import {
  guardMethods,
  hasClientLeft,
  openCallSpan,
  type RevisableSpan,
  roundMs,
} from '../../src/authoring/internal.ts'
import { CallBodies } from './call-bodies.ts'
import type { HeaderValues, HttpCall, HttpData } from './data.ts'
import { reasonOf } from './messages.ts'

export const REDIRECTS = [301, 302, 303, 307, 308]

const HOOKS = [
  'sent',
  'answered',
  'endAtHeaders',
  'reading',
  'rejected',
  'cutShort',
  'end',
] as const
const MAX_CALLS = 300
const URL_LIMITS = { stringLength: 2000 }
const HEADER_LIMITS = { breadth: 100, stringLength: 1000, bytes: 4096 }

/** The outgoing calls of one request. */
export class CallLog {
  readonly data: HttpData = {
    count: 0,
    failed: 0,
    refused: 0,
    durationMs: 0,
    omitted: 0,
    calls: [],
  }
  readonly scope: Scope
  readonly #options: { callSites: boolean; bodies: boolean }
  /** Of the calls that are listed. */
  readonly #bodies: CallBodies[] = []

  constructor(scope: Scope, options: { callSites: boolean; bodies: boolean }) {
    this.scope = scope
    this.#options = options
  }

  /** Bodies are decoded and masked only now, when the app no longer waits. */
  collect(): HttpData {
    for (const bodies of this.#bodies) bodies.describe()
    return this.data
  }

  /** The user's line, if there is room for another call. */
  site(): CallSite | undefined {
    return this.#options.callSites && this.data.count < MAX_CALLS
      ? this.scope.callSite()
      : undefined
  }

  begin(client: HttpCall['client'], method: string, url: string, site: CallSite | undefined): Call {
    const { data, scope } = this
    const row: HttpCall = {
      client,
      method,
      url: scope.capture(url, URL_LIMITS),
      status: null,
      error: null,
      pending: true,
      startMs: roundMs(scope.now()),
      headersMs: null,
      durationMs: 0,
      requestHeaders: null,
      responseHeaders: null,
      ...(site && { site }),
    }
    const { startMs } = row
    const address = url.replace(/^\w+:\/\/([^/]*@)?|[?#].*/gs, '')
    const span = openCallSpan(scope, `${method} ${address}`, startMs)
    const bodies = this.#options.bodies
      ? new CallBodies({ scope, method, url, startMs, site, rename: span.rename }, row, data.count)
      : undefined
    if (data.count++ < MAX_CALLS) {
      data.calls.push(row)
      if (bodies) this.#bodies.push(bodies)
    } else data.omitted++
    scope.update()
    return guardMethods('http', new Call(this, row, bodies, span), HOOKS, scope)
  }
}

/** One call while it runs. It holds its request, so the context that it ends in does not matter. */
export class Call {
  readonly log: CallLog
  readonly row: HttpCall
  /** `undefined` with `bodies: false`. */
  readonly bodies: CallBodies | undefined
  readonly #span: RevisableSpan
  #hasEnded = false
  #isEventStream = false
  /** How long the app let the response lie before it began to read. That is not the call's time. */
  #idleMs: number | undefined

  constructor(log: CallLog, row: HttpCall, bodies: CallBodies | undefined, span: RevisableSpan) {
    this.bodies = bodies
    this.log = log
    this.row = row
    this.#span = span
  }

  sent(headers: HeaderValues): void {
    const { scope } = this.log
    this.row.requestHeaders = scope.capture(headers, HEADER_LIMITS)
    this.bodies?.sending(headers)
  }

  answered(status: number, headers: HeaderValues): void {
    const { row, log } = this
    if (!row.pending || row.status !== null) return
    row.status = status
    this.#isEventStream = /^text\/event-stream/i.test(`${headers['content-type']}`)
    row.responseHeaders = log.scope.capture(headers, HEADER_LIMITS)
    if (status >= 500) log.data.failed++
    else if (status >= 400) log.data.refused++
    row.headersMs = this.#updateDuration()
    this.bodies?.answered(status, headers)
  }

  /** For a `fetch` that does not show the wire. The call goes on if the app reads the body. */
  endAtHeaders(): void {
    const { row } = this
    if (this.bodies?.hasEnded) this.end()
    if (this.#hasEnded) return
    row.pending = false
    row.untilHeaders = true
    this.#span.endAt(row.startMs + row.durationMs)
  }

  /** The app turns to the body of a call that was ended at its headers. */
  reading(): void {
    this.#idleMs ??= this.log.scope.now() - this.row.startMs - this.row.durationMs
  }

  /** `fetch`, or a read of its body, has rejected. `signal` is the one that `fetch` was given. */
  rejected(thrown: unknown, signal: AbortSignal | null | undefined): void {
    if (this.#hasEnded) return
    if (!signal?.aborted) this.end(reasonOf(thrown))
    else if (this.#isUnwanted(signal)) this.cutShort(null, { aborted: true })
    else this.cutShort(reasonOf(thrown), { aborted: this.row.status !== null })
  }

  /** It ended before its body did. A client that follows a redirect drops that body on purpose. */
  cutShort(error: string | null, { aborted = false } = {}): void {
    const { row } = this
    const isRedirect = REDIRECTS.includes(row.status ?? 0)
    if (aborted && !this.#hasEnded && !isRedirect) row.aborted = true
    this.bodies?.stopped(isRedirect ? null : error)
    this.end(isRedirect ? null : error)
  }

  /** Only the first call counts. */
  end(error: string | null = null): void {
    const { row, log } = this
    if (this.#hasEnded) return
    this.#hasEnded = true
    if (row.untilHeaders) delete row.untilHeaders
    if (error !== null) this.bodies?.stopped(error)
    row.pending = false
    row.error = error
    if (error !== null && (row.status ?? 0) < 500) log.data.failed++
    this.#span.endAt(row.startMs + this.#updateDuration())
  }

  /** A signal is also how an app leaves a stream of events, or passes on that its client has left. */
  #isUnwanted({ reason }: AbortSignal): boolean {
    if (Object(reason).name === 'TimeoutError') return false
    return this.#isEventStream || hasClientLeft(this.log.scope)
  }

  #updateDuration(): number {
    const { row, log } = this
    const durationMs = roundMs(log.scope.now() - row.startMs - (this.#idleMs ?? 0))
    log.data.durationMs = roundMs(log.data.durationMs + durationMs - row.durationMs)
    row.durationMs = durationMs
    log.scope.update()
    return durationMs
  }
}

/** The log of the request that is running, if it is profiled. */
export const currentLog = (): CallLog | undefined => collectorState('http')
