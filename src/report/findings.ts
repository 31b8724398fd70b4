import { dbFindings } from '../../collectors/db/findings.ts'
import { errorFindings } from '../../collectors/errors/findings.ts'
import { httpFindings } from '../../collectors/http/findings.ts'
import { logFindings } from '../../collectors/logs/findings.ts'
import { requestFindings } from '../../collectors/request/findings.ts'
import { serviceFindings } from '../../collectors/services/findings.ts'
import { sessionFindings } from '../../collectors/session/findings.ts'
import { validationFindings } from '../../collectors/validation/findings.ts'
import type { Finding, Profile, ProfileEntry, ProfileFinding } from '../profiler/profile.ts'
import { entriesOf } from './entries.ts'
import { withoutEchoes } from './finding-echoes.ts'
import { worstFirst } from './finding-order.ts'

/** The rules that need only the stored data, for profiles from before `findings` was a field. */
const RULES: Record<string, (data: never) => Finding[]> = {
  request: requestFindings,
  db: dbFindings,
  session: sessionFindings,
  services: serviceFindings,
  errors: errorFindings,
  logs: logFindings,
  http: httpFindings,
  validation: validationFindings,
}

/** The type that a finding gets when it is made from one of these entries. */
const ENTRY_TYPES = new Map([
  ['time', 'slow'],
  ['memory', 'heap'],
])

function fromData({ collectors }: Profile): ProfileFinding[] {
  return Object.entries(RULES).flatMap(([collector, rule]) => {
    try {
      return rule(collectors[collector] as never).map((finding) => ({ collector, ...finding }))
    } catch {
      // The collector was off, or the user's own of that name stored something else.
      return []
    }
  })
}

function fromEntry({ name, label, value, unit, status, details }: ProfileEntry): ProfileFinding {
  const rows = Object.entries(details ?? {}).map(([key, text]) => `${key}: ${text}`)
  return {
    collector: name,
    type: ENTRY_TYPES.get(name) ?? 'entry',
    level: status === 'error' ? 'error' : 'warn',
    title: `${label}: ${value}${unit ? ` ${unit}` : ''}`,
    ...(rows.length > 0 && { detail: rows.join('\n') }),
  }
}

/**
 * All that is wrong with a profile of any age, worst first and each cause once. An amber or red
 * entry counts as a finding if its collector reported none, so the verdict never contradicts the bar.
 */
export function findingsOf(profile: Profile): ProfileFinding[] {
  const reported = Array.isArray(profile.findings) ? profile.findings : fromData(profile)
  const unexplained = entriesOf(profile).filter(
    ({ name, status }) =>
      (status === 'warn' || status === 'error') &&
      // The CPU entry is amber about the quality of its samples, not about the app.
      (name !== 'cpu' || status === 'error') &&
      !reported.some(({ collector }) => collector === name),
  )
  return [...withoutEchoes(reported, profile), ...unexplained.map(fromEntry)].sort(worstFirst)
}

/** How many findings these stand for. The title of an `omitted` one starts with its number. */
export const countFindings = (findings: ProfileFinding[]): number =>
  findings.reduce(
    (sum, { type, title }) => sum + ((type === 'omitted' && Number.parseInt(title, 10)) || 1),
    0,
  )
