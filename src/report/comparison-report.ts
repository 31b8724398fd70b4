import type { Profile } from '../profiler/profile.ts'
import { type Change, changesBetween, isWorse } from './changes/index.ts'
import { type CountChange, compareProfiles } from './comparison.ts'
import { formatCount } from './format.ts'
import { MAX_REPORT_LENGTH, truncateList } from './markdown/budget.ts'
import { outcome, shortId } from './markdown/report.ts'
import { fenced, oneLine } from './markdown/text.ts'

export interface ComparisonReport {
  /** Markdown of at most 8,000 characters. */
  text: string
  worse: boolean
  changes: Change[]
  /** Only those whose number changed. */
  statements: CountChange[]
  calls: CountChange[]
}

const rest = (count: number): string => `${formatCount(count)} more left out: add \`--json\`.`

const differing = (counts: CountChange[] = []): CountChange[] =>
  counts.filter(({ before, after }) => before !== after)

/** What changed between two runs of a request. Paths are relative to `root`. */
export function comparisonReport(before: Profile, after: Profile, root: string): ComparisonReport {
  const changes = changesBetween(before, after, { root })
  const worse = isWorse(changes)
  const comparison = compareProfiles(before, after)
  const [statements, calls] = [differing(comparison.statements), differing(comparison.calls)]
  const lines = changes.map((change) => `- ${change.worse ? '**Worse:** ' : ''}${change.text}`)
  const head = [
    `# ${worse ? 'Worse' : changes.length > 0 ? 'Changed, and no worse' : 'No change'}`,
    `Before: ${shortId(before.id)} ${outcome(before)}\nAfter: ${shortId(after.id)} ${outcome(after)}`,
    truncateList(lines, MAX_REPORT_LENGTH / 2, { rest }),
  ]
  const counts = [...statements, ...calls].map(
    (count) => `${count.before} → ${count.after}: ${oneLine(count.name, 300)}`,
  )
  const table = truncateList(counts, MAX_REPORT_LENGTH - head.join('\n\n').length - 2, {
    join: (shown) => fenced(shown.join('\n')),
    rest,
  })
  return { text: [...head, table].filter(Boolean).join('\n\n'), worse, changes, statements, calls }
}
