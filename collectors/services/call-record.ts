import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { type CallValues, maskerOf, roundMs } from '../../src/authoring/internal.ts'
import type { CallMessage, CallObserver, ResponderOutcome } from '../../src/broker/calls/tracing.ts'
import { BusyTime } from './busy-time.ts'
import type { CallLog } from './call-log.ts'
import type { ServiceCall, ServiceOperationTotal, ServiceRepeat } from './data.ts'
import { fingerprint } from './fingerprint.ts'
import { captureEach, describeError } from './values.ts'

const MAX_LISTED = 50

/** Follows one call. Past the row cap it has no row, and only adds to the totals. */
export class CallRecord implements CallObserver {
  readonly log: CallLog
  /** Those that have a row. */
  readonly children: CallRecord[] = []
  readonly childTime = new BusyTime()
  readonly row: ServiceCall | undefined
  readonly #scope: Scope
  readonly #startMs: number
  readonly #siblingTime: BusyTime
  readonly #fingerprint: string | undefined
  readonly #site: CallSite | undefined
  /** Until `resolved`, so that the record does not keep the app's objects alive. */
  #command: CallMessage['command'] | undefined
  /** The captured arguments, which enter the row only once their names are known. */
  #unmasked: unknown[] = []
  #total: ServiceOperationTotal | undefined
  #repeat: ServiceRepeat | undefined
  #endSpan: (() => void) | undefined
  /** Statements that a factory ran before the operation was known. */
  #earlyQueries = 0

  constructor(log: CallLog, message: CallMessage, id: number, parent: CallRecord | undefined) {
    const { scope } = log
    const { service, operation, context, args, identity } = message.command
    this.log = log
    this.#scope = scope
    this.#command = message.command
    this.#fingerprint = fingerprint([context, identity, args])
    if (log.hasRowFor(id)) {
      this.#site = log.siteOf(message)
      this.row = {
        id,
        parentId: parent?.row?.id ?? null,
        depth: parent?.row ? parent.row.depth + 1 : 0,
        service,
        operation,
        context,
        startMs: 0,
        durationMs: 0,
        ownMs: 0,
        error: null,
        args: [],
        params: [],
        results: [],
        responders: [],
        events: [],
        queryCount: 0,
        queryMs: 0,
        queries: [],
        ...(this.#site && { site: this.#site }),
        ...(message.proxied && { proxied: true }),
        pending: true,
      }
      this.#unmasked = captureEach(scope, args, id)
    }
    // Last, so that taking the snapshots is not counted as the call's time.
    this.#startMs = scope.now()
    this.#siblingTime = parent?.childTime ?? log.busy
    this.#siblingTime.enter(this.#startMs)
  }

  resolved(operation: string, params: readonly string[]): void {
    if (!this.#command) return
    const { row, log } = this
    const { service, operation: calledAs, args } = this.#command
    this.#command = undefined
    this.#total = log.totalOf(service, operation)
    this.#total.count++
    this.#total.queryCount += this.#earlyQueries
    this.#repeat = log.countRepeat(this.#total, this.#fingerprint, this.#site)
    const span = { category: 'service', startMs: this.#startMs }
    this.#endSpan = this.#scope.span(`${service}.${operation}`, span)
    const given = { operation, values: args, names: params }
    maskerOf(this.#scope).findInCall(given)
    if (!row) return
    Object.assign(row, { operation, params }, calledAs !== operation && { alias: calledAs })
    row.args = maskerOf(this.#scope).maskCall(this.#unmasked, given)
    this.#unmasked = []
  }

  rewritten(values: readonly unknown[], params: readonly string[]): void {
    const { row } = this
    if (!row) return
    const names = params.length > 0 ? params : row.params
    row.rewrittenArgs = this.#captureMasked(row, { values, names })
  }

  responder(id: string, outcome: ResponderOutcome): void {
    if (this.row && this.row.responders.length < MAX_LISTED)
      this.row.responders.push({ id, outcome })
  }

  event(name: string): void {
    if (this.row && this.row.events.length < MAX_LISTED) this.row.events.push(name)
  }

  query(id: number, durationMs: number): void {
    if (this.#total) this.#total.queryCount++
    else this.#earlyQueries++
    if (!this.row) return
    if (this.row.queryCount++ < MAX_LISTED) this.row.queries.push(id)
    this.row.queryMs += durationMs
  }

  end(responses: readonly unknown[], failure: { error: unknown } | undefined): void {
    const { row } = this
    const nowMs = this.#scope.now()
    const times = this.#times(nowMs)
    this.#endSpan?.()
    this.#siblingTime.leave(nowMs)
    if (this.#total) {
      this.#total.durationMs += times.durationMs
      this.#total.ownMs += times.ownMs
      if (failure) this.#total.failed++
    }
    if (row) {
      Object.assign(row, times, { results: this.#captureMasked(row, { values: responses }) })
      delete row.pending
      if (failure) {
        const [error, errorType] = describeError(this.#scope, failure.error)
        Object.assign(row, { error, errorType })
      }
    }
    this.#scope.update()
  }

  /** Its row, and then those of the calls that it made. */
  addRows(rows: ServiceCall[], nowMs: number): void {
    if (!this.row) return
    const { durationMs, ownMs } = this.row.pending ? this.#times(nowMs) : this.row
    const repeats = this.#repeat?.count ?? 1
    rows.push({
      ...this.row,
      startMs: roundMs(this.#startMs),
      durationMs: roundMs(durationMs),
      ownMs: roundMs(ownMs),
      queryMs: roundMs(this.row.queryMs),
      ...(repeats > 1 && { repeats }),
    })
    for (const child of this.children) child.addRows(rows, nowMs)
  }

  #times(nowMs: number): { durationMs: number; ownMs: number } {
    const durationMs = nowMs - this.#startMs
    return { durationMs, ownMs: Math.max(durationMs - this.childTime.until(nowMs), 0) }
  }

  #captureMasked({ id, operation }: ServiceCall, given: Omit<CallValues, 'operation'>): unknown[] {
    const call = { ...given, operation }
    maskerOf(this.#scope).findInCall(call)
    return maskerOf(this.#scope).maskCall(captureEach(this.#scope, given.values, id), call)
  }
}
