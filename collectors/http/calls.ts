import { type CallSite, collectorState, type Scope } from '../../src/authoring/index.ts'
import { guardMethods, roundMs } from '../../src/authoring/internal.ts'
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
  readonly #callSites: boolean

  constructor(scope: Scope, callSites: boolean) {
    this.scope = scope
    this.#callSites = callSites
  }

  /** The user's line, if there is room for another call. */
  site(): CallSite | undefined {
    return this.#callSites && this.data.count < MAX_CALLS ? this.scope.callSite() : undefined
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
    if (data.count++ < MAX_CALLS) data.calls.push(row)
    else data.omitted++
    const address = url.replace(/^\w+:\/\/([^/]*@)?|[?#].*/gs, '')
    const endSpan = scope.span(`${method} ${address}`, { category: 'http' })
    scope.update()
    return guardMethods(
      'http',
      new Call(this, row, endSpan),
      ['sent', 'answered', 'cutShort', 'end'],
      scope,
    )
  }
}

/** One call while it runs. It holds its request, so the context that it ends in does not matter. */
export class Call {
  readonly log: CallLog
  readonly row: HttpCall
  readonly #endSpan: () => void

  constructor(log: CallLog, row: HttpCall, endSpan: () => void) {
    this.log = log
    this.row = row
    this.#endSpan = endSpan
  }

  sent(headers: HeaderValues): void {
    const { scope } = this.log
    this.row.requestHeaders = scope.capture(headers, HEADER_LIMITS)
  }

  answered(status: number, headers: HeaderValues): void {
    const { row, log } = this
    if (!row.pending || row.status !== null) return
    row.status = status
    row.responseHeaders = log.scope.capture(headers, HEADER_LIMITS)
    if (status >= 500) log.data.failed++
    else if (status >= 400) log.data.refused++
    row.headersMs = this.#updateDuration()
  }

  /** It ended before its body did. A client that follows a redirect drops that body on purpose. */
  cutShort(error: string | null, { aborted = false } = {}): void {
    const { row } = this
    const isRedirect = REDIRECTS.includes(row.status ?? 0)
    if (aborted && row.pending && !isRedirect) row.aborted = true
    this.end(isRedirect ? null : error)
  }

  /** Only the first call counts. */
  end(error: string | null = null): void {
    const { row, log } = this
    if (!row.pending) return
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
