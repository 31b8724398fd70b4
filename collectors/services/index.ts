import {
  type Collector,
  collectorState,
  defineCollector,
  type Entry,
  type Scope,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { constant, guarded, guardMethods, warnAboutOptions } from '../../src/authoring/internal.ts'
import { callChannel, registeredServices } from '../../src/broker/calls/tracing.ts'
import { boolean } from '../../src/options/rules.ts'
import { formatMs } from '../../src/report/format.ts'
import { CallLog } from './call-log.ts'
import type { ServicesData } from './data.ts'
import { serviceFindings } from './findings.ts'

export type { ServiceCall, ServicesData } from './data.ts'

export interface ServicesCollectorOptions {
  /** Whether to find the line that made each call. Default true. */
  callSites?: boolean
}

/** The log is made at the first call, so that a request without one pays for nothing. */
export interface State {
  callSites: boolean
  scope: Scope
  log?: CallLog
}

const noCalls = constant<ServicesData>({
  count: 0,
  omitted: 0,
  failed: 0,
  repeated: 0,
  durationMs: 0,
  operations: [],
  repeats: [],
  services: [],
  calls: [],
})

const OBSERVER_METHODS = ['resolved', 'rewritten', 'responder', 'event', 'end'] as const

function watchBrokers(): () => void {
  return callChannel.listen(
    guarded('services', (message) => {
      const state = collectorState<State>('services')
      if (!state) return
      state.log ??= new CallLog(state.scope, state.callSites)
      const record = state.log.begin(message)
      message.observer = guardMethods('services', record, OBSERVER_METHODS, state.scope)
    }),
  )
}

function entry({ count, failed, repeated, durationMs }: Snapshot<ServicesData>): Entry | null {
  if (count === 0) return null
  const time = formatMs(durationMs)
  const details: Record<string, string | number> = { 'Service calls': count, Time: time }
  if (failed > 0) details.Failed = failed
  if (repeated > 0) details.Repeated = repeated
  // Amber at most: the app may well have caught the error, as with a lookup that finds nothing.
  const status = failed + repeated > 0 ? 'warn' : 'ok'
  return { label: 'Services', value: count, unit: `in ${time}`, icon: 'services', status, details }
}

/**
 * The tree of calls through any broker, with their arguments, answers, events and queries.
 * @example lantern({ collectors: { services: servicesCollector({ callSites: false }) } })
 */
export function servicesCollector(
  options: ServicesCollectorOptions = {},
): Collector<ServicesData, State, 'http' | 'job' | 'cli'> {
  const { callSites = true } = warnAboutOptions('servicesCollector', options, {
    callSites: boolean,
  })
  return defineCollector({
    name: 'services',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchBrokers,
    start: (_c, scope): State => ({ callSites, scope }),
    on: { 'db.query': ({ id, durationMs }, { log }) => log?.current()?.query(id, durationMs) },
    collect: (_c, { log }, scope) => log?.report() ?? noCalls(scope),
    findings: serviceFindings,
    entry,
    // The panel asks for this when the request called no service, and so recorded no broker.
    actions: { registered: registeredServices },
  })
}
