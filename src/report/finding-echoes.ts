// One throw is seen by several collectors: as an error, a status, a log line and a failed query.
// The verdict names it once.
import type { ErrorsData, LogsData } from '../../collectors/index.ts'
import { logFindings } from '../../collectors/logs/findings.ts'
import type { Profile, ProfileFinding } from '../profiler/profile.ts'
import type { Snapshot } from '../snapshot/types.ts'

type Thrown = { name: string; message: string }

/** Collectors cut a long message at different lengths, so only its start is compared. */
const COMPARED_LENGTH = 100
/** The findings that say why a status of the same level was given. */
const CAUSES_OF_STATUS = ['errors error', 'errors expected-error', 'validation invalid']

export const kindOf = ({ collector, type }: ProfileFinding): string => `${collector} ${type}`

function isLineAbout(line: Snapshot<LogsData>['lines'][number], error: Thrown): boolean {
  const start = error.message.slice(0, COMPARED_LENGTH)
  const asJson = JSON.stringify(start).slice(0, start === error.message ? undefined : -1)
  return (
    JSON.stringify(line.values).includes(`"message":${asJson}`) ||
    (start !== '' && (line.message === error.message || line.message.includes(`: ${start}`)))
  )
}

/** The finding about logged errors, counted again without the lines that repeat a thrown one. */
function otherLoggedErrors({ collectors }: Profile, thrown: Thrown[]): ProfileFinding[] {
  const logs = collectors.logs as Snapshot<LogsData>
  const lines = logs.lines.filter(
    (line) => line.level !== 'error' || !thrown.some((error) => isLineAbout(line, error)),
  )
  const error = Number(logs.levels.error) - (logs.lines.length - lines.length)
  return logFindings({ ...logs, lines, levels: { error } }).map((finding) => ({
    collector: 'logs',
    ...finding,
  }))
}

function withoutThrownEchoes(findings: ProfileFinding[], profile: Profile): ProfileFinding[] {
  const { errors } = profile.collectors.errors as Snapshot<ErrorsData>
  const thrown = errors.flatMap((error) => [error, ...error.causes])
  const kept = findings.map((finding) => ({ ...finding }))
  const thrownFindings = kept.filter((finding) => kindOf(finding) === 'errors error')
  return kept.flatMap((finding) => {
    if (kindOf(finding) === 'logs logged-error') return otherLoggedErrors(profile, thrown)
    if (kindOf(finding) !== 'db failed' || finding.title !== 'Query failed') return finding
    const [message, ...statement] = finding.detail?.split('\n') ?? []
    const error =
      message && thrownFindings.find(({ title, detail }) => `${title}\n${detail}`.includes(message))
    if (!error) return finding
    // The error takes over what only the query's finding said.
    error.detail = [error.detail, ...statement].filter(Boolean).join('\n')
    error.site ??= finding.site
    return []
  })
}

/** Leaves out the findings that only repeat another. */
export function withoutEchoes(findings: ProfileFinding[], profile: Profile): ProfileFinding[] {
  const causes = findings.filter((finding) => CAUSES_OF_STATUS.includes(kindOf(finding)))
  const rest = findings.filter(
    (finding) =>
      kindOf(finding) !== 'request status' || !causes.some(({ level }) => level === finding.level),
  )
  if (!causes.some(({ collector }) => collector === 'errors')) return rest
  try {
    return withoutThrownEchoes(rest, profile)
  } catch {
    // The user's own collector of that name stored something else.
    return rest
  }
}
