import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import { plural } from '../../src/report/format.ts'
import type { HttpData } from './data.ts'

export function httpFindings({ calls, failed, refused }: Snapshot<HttpData>): Finding[] {
  const findings = calls.flatMap(({ method, url, status, error, site }): Finding[] => {
    if (!error && !(Number(status) >= 400)) return []
    const hasFailed = Boolean(error) || Number(status) >= 500
    return [
      {
        type: hasFailed ? 'failed' : 'refused',
        level: hasFailed ? 'error' : 'warn',
        title: error ? 'Outgoing call failed' : `Outgoing call answered ${status}`,
        detail: `${method} ${url}${error ? `\n${error}` : ''}`,
        site,
      },
    ]
  })
  const unlisted = failed + refused - findings.length
  if (unlisted > 0) {
    const title = `${plural(unlisted, 'outgoing call')} past the list's limit went wrong`
    findings.push({ type: 'unlisted', level: failed > 0 ? 'error' : 'warn', title })
  }
  return findings
}
