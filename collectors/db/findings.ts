import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import { formatCount, formatMs } from '../../src/report/format.ts'
import type { DbData, DbFinding } from './data.ts'

function titleOf({ type, count, durationMs }: Snapshot<DbFinding>): string {
  const times = `${formatCount(count)} times`
  if (type === 'n+1') return `N+1: same query ${times}`
  if (type === 'duplicate') return `${formatCount(count)} duplicate queries`
  if (type === 'failed') return count > 1 ? `Query failed ${times}` : 'Query failed'
  return `${count > 1 ? `${formatCount(count)} slow queries` : 'Slow query'}, ${formatMs(durationMs)}`
}

export function dbFindings({ findings }: Snapshot<DbData>): Finding[] {
  return findings.map((finding) => ({
    type: finding.type,
    level: finding.type === 'failed' ? 'error' : 'warn',
    title: titleOf(finding),
    detail: finding.error ? `${finding.error}\n${finding.sql}` : finding.sql,
    site: finding.site,
  }))
}
