import { type CallSite, collectorState, type Scope } from '../../src/authoring/index.ts'
import { guardMethods, roundMs } from '../../src/authoring/internal.ts'
import { CallBodies } from './call-bodies.ts'
import type { HeaderValues, HttpCall, HttpData } from './data.ts'

export const REDIRECTS = [301, 302, 303, 307, 308]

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
    const bodies = this.#options.bodies ? new CallBodies(scope, row, url, data.count) : undefined
    if (data.count++ < MAX_CALLS) {
      data.calls.push(row)
      if (bodies) this.#bodies.push(bodies)
    } else data.omitted++
    const address = url.replace(/^\w+:\/\/([^/]*@)?|[?#].*/gs, '')
    const endSpan = scope.span(`${method} ${address}`, { category: 'http' })
    scope.update()
    return guardMethods(
      'http',
      new Call(this, row, bodies, endSpan),
      ['sent', 'answered', 'cutShort', 'end'],
      scope,
    )
  }
}

/** One call while it runs. It holds its request, so the context that it ends in does not matter. */
export class Call {
  readonly log: CallLog
  readonly row: HttpCall
  /** `undefined` with `bodies: false`. */
  readonly bodies: CallBodies | undefined
  readonly #endSpan: () => void

  constructor(log: CallLog, row: HttpCall, bodies: CallBodies | undefined, endSpan: () => void) {
    this.bodies = bodies
    this.log = log
    this.row = row
    this.#endSpan = endSpan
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
    row.responseHeaders = log.scope.capture(headers, HEADER_LIMITS)
    if (status >= 500) log.data.failed++
    else if (status >= 400) log.data.refused++
    row.headersMs = this.#updateDuration()
    this.bodies?.answered(status, headers)
  }

  /** It ended before its body did. A client that follows a redirect drops that body on purpose. */
  cutShort(error: string | null, { aborted = false } = {}): void {
    const { row } = this
    const isRedirect = REDIRECTS.includes(row.status ?? 0)
    if (aborted && row.pending && !isRedirect) row.aborted = true
    this.bodies?.stopped(isRedirect ? null : error)
    this.end(isRedirect ? null : error)
  }

  /** Only the first call counts. */
  end(error: string | null = null): void {
    const { row, log } = this
    if (!row.pending) return
    if (error !== null) this.bodies?.stopped(error)
    row.pending = false
    row.error = error
    if (error !== null && (row.status ?? 0) < 500) log.data.failed++
    this.#endSpan()
    this.#updateDuration()
  }

  #updateDuration(): number {
    const { row, log } = this
    const durationMs = roundMs(log.scope.now() - row.startMs)
    log.data.durationMs = roundMs(log.data.durationMs + durationMs - row.durationMs)
    row.durationMs = durationMs
    log.scope.update()
    return durationMs
  }
}

/** The log of the request that is running, if it is profiled. */
export const currentLog = (): CallLog | undefined => collectorState('http')
