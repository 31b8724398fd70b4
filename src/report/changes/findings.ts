import type { Profile, ProfileFinding } from '../../profiler/profile.ts'
import { kindOf } from '../finding-echoes.ts'
import { findingsOf } from '../findings.ts'
import { inline, word } from '../markdown/text.ts'
import { siteName, withoutRoot } from '../paths.ts'
import type { Change } from './change.ts'
import { withoutIds } from './response.ts'

const MAX_NAMED = 3
/** These vary from run to run, or are reported as another kind of change. */
const NOT_COMPARED = ['db slow', 'time slow', 'memory heap', 'request status', 'errors warning']

const lineOf = ({ site }: ProfileFinding): string => `${site?.file}:${site?.line}`

/** An edit moves lines and a message can hold random text, so either is enough for a match. */
const IDENTITIES = [
  ({ title, detail }: ProfileFinding) => withoutIds(`${title}\n${detail}`),
  // The start of an error's title is its class.
  (finding: ProfileFinding) => `${lineOf(finding)} ${/^\w+:/.exec(finding.title)}`,
]

function comparable(profile: Profile): ProfileFinding[] {
  const all = findingsOf(profile)
  const loops = all.filter((finding) => kindOf(finding) === 'db n+1').map(lineOf)
  return all.filter(
    (finding) =>
      !NOT_COMPARED.includes(kindOf(finding)) &&
      finding.type !== 'omitted' &&
      // The duplicates within an N+1 are the same problem.
      !(kindOf(finding) === 'db duplicate' && loops.includes(lineOf(finding))),
  )
}

/** The findings that have no counterpart on the other side. */
function unmatched(before: ProfileFinding[], after: ProfileFinding[]) {
  const gone = [...before]
  let added = after
  for (const identity of IDENTITIES) {
    const keyOf = (finding: ProfileFinding): string => `${kindOf(finding)} ${identity(finding)}`
    added = added.filter((finding) => {
      const key = keyOf(finding)
      const match = gone.findIndex((other) => keyOf(other) === key)
      if (match >= 0) gone.splice(match, 1)
      return match < 0
    })
  }
  return { added, gone }
}

function nameOf(finding: ProfileFinding, root = ''): string {
  const { collector, type, title, detail } = finding
  if (kindOf(finding) === 'db n+1') return 'N+1'
  const quoted = (text: string): string => inline(withoutRoot(text, root), 120)
  // The title of a log's finding only counts its lines.
  return collector === 'logs' && detail
    ? `${type.replace('-', ' ')} ${quoted(detail)}`
    : quoted(title)
}

export function findingChanges(
  before: Profile,
  after: Profile,
  root: string | undefined,
): Change[] {
  const { added, gone } = unmatched(comparable(before), comparable(after))
  const describe = (findings: ProfileFinding[], worse: boolean): Change[] => {
    const verb = worse ? 'new' : 'fixed'
    const changes = findings.slice(0, MAX_NAMED).map((finding): Change => {
      const { site } = finding
      const name = nameOf(finding, root)
      // The line of a fixed finding may have moved or gone.
      if (!worse || !site) return { kind: 'finding', text: `${verb} ${name}`, worse }
      return { kind: 'finding', text: `new ${name} at ${word(siteName(site, root))}`, worse, site }
    })
    const rest = findings.length - changes.length
    return rest > 0
      ? [...changes, { kind: 'finding', text: `${rest} more ${verb}`, worse }]
      : changes
  }
  return [...describe(added, true), ...describe(gone, false)]
}
