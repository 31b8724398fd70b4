import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import { formatCount } from '../../src/report/format.ts'
import type { ServicesData } from './data.ts'

/** A failed call is only a warning, since the app may well have caught its error. */
export function serviceFindings({ operations, repeats, calls }: Snapshot<ServicesData>): Finding[] {
  const failures = operations
    .filter(({ failed }) => failed > 0)
    .map(({ service, operation, failed }): Finding => {
      const first = calls.find(
        (call) => call.error !== null && call.service === service && call.operation === operation,
      )
      const title = `${service}.${operation} failed${failed > 1 ? ` ${formatCount(failed)} times` : ''}`
      return { type: 'failed', level: 'warn', title, detail: first?.error ?? '', site: first?.site }
    })
  const repeated = repeats
    .filter(({ service }) => service)
    .map(({ service, operation, count, site }): Finding => {
      const title = `${service}.${operation} called ${formatCount(count)} times with the same arguments`
      return { type: 'duplicate', level: 'warn', title, site }
    })
  return [...failures, ...repeated]
}
