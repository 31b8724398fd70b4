import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { MailData } from './data.ts'

export function mailFindings({ messages, failed }: Snapshot<MailData>): Finding[] {
  const findings = messages.flatMap(({ subject, error, rejected, site }): Finding[] => {
    const name = subject ? `The mail "${subject}"` : 'A mail with no subject'
    const at = site && { site }
    if (error) {
      return [{ type: 'failed', level: 'error', title: `${name} failed`, detail: error, ...at }]
    }
    if (!rejected) return []
    return [
      { type: 'rejected', level: 'warn', title: `${name} was refused for ${rejected}`, ...at },
    ]
  })
  const unlisted = failed - messages.filter(({ error }) => error).length
  if (unlisted > 0) {
    const title = `${unlisted} of the mails that were not recorded failed`
    findings.push({ type: 'failed', level: 'error', title })
  }
  return findings
}
