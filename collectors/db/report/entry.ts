import type { Entry, Snapshot } from '../../../src/authoring/index.ts'
import { formatMs } from '../../../src/report/format.ts'
import type { DbData } from '../data.ts'

const FINDING_LABELS = { 'n+1': 'In an N+1', duplicate: 'Duplicates', slow: 'Slow' }

export function dbEntry(data: Snapshot<DbData>): Entry | null {
  if (data.count === 0) return null
  const details: Record<string, string | number> = {
    Queries: data.count,
    Time: formatMs(data.durationMs),
  }
  if (data.waitMs > 0) details['Waiting for a connection'] = formatMs(data.waitMs)
  if (data.failed > 0) details.Failed = data.failed
  for (const { type, count } of data.findings) {
    if (type === 'failed') continue
    details[FINDING_LABELS[type]] = Number(details[FINDING_LABELS[type]] ?? 0) + count
  }
  return {
    label: 'Database',
    value: data.count,
    unit: `in ${formatMs(data.durationMs)}`,
    icon: 'db',
    status: data.failed > 0 ? 'error' : data.findings.length > 0 ? 'warn' : 'ok',
    details,
  }
}
