import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { SessionData } from './report.ts'

export function sessionFindings(session: Snapshot<SessionData>): Finding[] {
  if (session.status === 'none' || !session.oversized) return []
  const title = `The cookie "${session.oversized}" is over 4 KB, so the browser will drop it`
  return [{ type: 'oversized', level: 'warn', title }]
}
