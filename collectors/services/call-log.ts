import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { roundMs } from '../../src/authoring/internal.ts'
import { type CallMessage, currentObserver } from '../../src/broker/calls/tracing.ts'
import { BusyTime } from './busy-time.ts'
import { CallRecord } from './call-record.ts'
import type { ServiceCall, ServiceOperationTotal, ServiceRepeat, ServicesData } from './data.ts'

const MAX_CALLS = 500
const MAX_FINGERPRINTS = 10_000
const MAX_REPEATS = 20

/** The service calls of one request, job or command. */
export class CallLog {
  readonly scope: Scope
  readonly busy = new BusyTime()
  readonly #callSites: boolean
  readonly #roots: CallRecord[] = []
  readonly #totals = new Map<string, ServiceOperationTotal>()
  readonly #repeats = new Map<string, ServiceRepeat>()
  readonly #registries = new Set<CallMessage['registry']>()
  #count = 0

  constructor(scope: Scope, callSites: boolean) {
    this.scope = scope
    this.#callSites = callSites
  }

  /** The call that the running code serves. One of another request, as with `app.request`, is not. */
  current(): CallRecord | undefined {
    const observer = currentObserver()
    return observer instanceof CallRecord && observer.log === this ? observer : undefined
  }

  begin(message: CallMessage): CallRecord {
    const parent = this.current()
    const record = new CallRecord(this, message, this.#count++, parent)
    if (record.row) (parent?.children ?? this.#roots).push(record)
    this.#registries.add(message.registry)
    this.scope.update()
    return record
  }

  hasRowFor(id: number): boolean {
    return id < MAX_CALLS
  }

  siteOf({ callee }: CallMessage): CallSite | undefined {
    return this.#callSites && callee ? this.scope.callSite(callee) : undefined
  }

  totalOf(service: string, operation: string): ServiceOperationTotal {
    const name = `${service} ${operation}`
    let total = this.#totals.get(name)
    if (!total) {
      total = { service, operation, count: 0, durationMs: 0, ownMs: 0, failed: 0, queryCount: 0 }
      this.#totals.set(name, total)
    }
    return total
  }

  countRepeat(
    { service, operation }: ServiceOperationTotal,
    fingerprint: string | undefined,
    site: CallSite | undefined,
  ): ServiceRepeat | undefined {
    if (fingerprint === undefined) return undefined
    const name = `${service} ${operation} ${fingerprint}`
    const repeat = this.#repeats.get(name) ?? { service, operation, count: 0 }
    if (repeat.count === 0 && this.#repeats.size < MAX_FINGERPRINTS) this.#repeats.set(name, repeat)
    if (++repeat.count === 2 && site) repeat.site = site
    return repeat
  }

  report(): ServicesData {
    const nowMs = this.scope.now()
    const calls: ServiceCall[] = []
    for (const root of this.#roots) root.addRows(calls, nowMs)
    const operations = [...this.#totals.values()]
      .map((total) => ({
        ...total,
        durationMs: roundMs(total.durationMs),
        ownMs: roundMs(total.ownMs),
      }))
      .sort((a, b) => b.durationMs - a.durationMs)
    const repeats = [...this.#repeats.values()].filter(({ count }) => count > 1)
    return {
      count: this.#count,
      omitted: this.#count - calls.length,
      failed: operations.reduce((sum, { failed }) => sum + failed, 0),
      repeated: repeats.reduce((sum, { count }) => sum + count - 1, 0),
      durationMs: roundMs(this.busy.until(nowMs)),
      operations,
      repeats: repeats.sort((a, b) => b.count - a.count).slice(0, MAX_REPEATS),
      services: [...this.#registries].flatMap((registry) => this.#described(registry)),
      calls,
    }
  }

  #described(registry: CallMessage['registry']): ServicesData['services'] {
    const description = registry.describe()
    let captured = descriptions.get(description)
    if (!captured) {
      captured = description.map((service) => this.scope.capture(service) as never)
      descriptions.set(description, captured)
    }
    return captured
  }
}

/** One snapshot serves every profile until a service changes. */
const descriptions = new WeakMap<object, ServicesData['services']>()
