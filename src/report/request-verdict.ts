import type { EntryStatus, Profile, ProfileFinding } from '../profiler/profile.ts'
import { countFindings, findingsOf } from './findings.ts'
import { plural } from './format.ts'

export interface RequestVerdict {
  level: EntryStatus | 'info'
  /** Such as "1 error, 2 warnings" or "No findings". */
  summary: string
  /** Worst first. */
  findings: ProfileFinding[]
}

/** The verdict on a whole request, job, command or message. */
export function verdictOf(profile: Profile): RequestVerdict {
  const findings = findingsOf(profile)
  const errors = countFindings(findings.filter(({ level }) => level === 'error'))
  const warnings = countFindings(findings) - errors
  if (findings.length > 0) {
    const counts = [errors && plural(errors, 'error'), warnings && plural(warnings, 'warning')]
    return {
      level: errors ? 'error' : 'warn',
      summary: counts.filter(Boolean).join(', '),
      findings,
    }
  }
  // A command can fail by its exit code alone, which no collector reports.
  if (profile.status >= 400) {
    return { level: profile.status >= 500 ? 'error' : 'warn', summary: 'Failed', findings }
  }
  if (profile.pending) return { level: 'info', summary: 'No findings so far', findings }
  return { level: 'ok', summary: 'No findings', findings }
}
