import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { constant, warnAboutOptions } from '../../src/authoring/internal.ts'
import { boolean } from '../../src/options/rules.ts'
import { formatMs } from '../../src/report/format.ts'
import { runtime } from '../../src/runtime/index.ts'
import { CallLog } from './calls.ts'
import type { HttpData } from './data.ts'
import { watchFetch } from './fetch.ts'
import { httpFindings } from './findings.ts'
import { watchGlobalFetch } from './global-fetch.ts'
import { watchNodeHttp } from './node-http.ts'

export type { HttpCall, HttpData } from './data.ts'

export interface HttpCollectorOptions {
  /** `false` saves the cost of finding the line that made each call. Default `true`. */
  callSites?: boolean
  /** `false` leaves the bodies alone, and so the `ai` collector sees nothing. Default `true`. */
  bodies?: boolean
}

function watchClients(): () => void {
  const undos = [runtime.hasFetchChannels ? watchFetch() : watchGlobalFetch(), watchNodeHttp()]
  return () => {
    for (const undo of undos) undo()
  }
}

const noCalls = constant<HttpData>({
  count: 0,
  failed: 0,
  refused: 0,
  durationMs: 0,
  omitted: 0,
  calls: [],
})

/**
 * The request's outgoing calls through `fetch`, `node:http` and `node:https`.
 * @example lantern({ collectors: { http: httpCollector({ callSites: false }) } })
 */
export function httpCollector(
  options: HttpCollectorOptions = {},
): Collector<HttpData, CallLog, 'http' | 'job' | 'cli'> {
  const rules = { callSites: boolean, bodies: boolean }
  const { callSites = true, bodies = true } = warnAboutOptions('httpCollector', options, rules)
  const settings = { callSites, bodies }
  return defineCollector({
    name: 'http',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchClients,
    start: (_c, scope) => new CallLog(scope, settings),
    collect: (_c, log, scope) => (log.data.count > 0 ? log.collect() : noCalls(scope)),
    findings: httpFindings,
    entry({ count, failed, refused, durationMs }) {
      if (count === 0) return null
      const time = formatMs(durationMs)
      const details: Record<string, string | number> = { 'Outgoing calls': count, Time: time }
      if (failed > 0) details.Failed = failed
      if (refused > 0) details['Answered 4xx'] = refused
      const status = failed > 0 ? 'error' : refused > 0 ? 'warn' : 'ok'
      return { label: 'HTTP', value: count, unit: `in ${time}`, icon: 'http', status, details }
    },
  })
}
