import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import { formatCount, plural } from '../../src/report/format.ts'
import type { WebsocketData } from './data.ts'

export function websocketFindings({ connection }: Snapshot<WebsocketData>): Finding[] {
  if (!connection) return []
  const { received, failed, omitted } = connection
  const findings: Finding[] = []
  const share = (count: number): string => `${formatCount(count)} of ${plural(received, 'message')}`
  if (failed > 0)
    findings.push({ type: 'failed', level: 'error', title: `${share(failed)} failed` })
  if (omitted > 0) {
    const title = `Recording stopped at its limit: ${share(omitted)} got no profile`
    const detail = 'Failures are still counted. Clear the history to record more.'
    findings.push({ type: 'capped', level: 'warn', title, detail })
  }
  return findings
}
