import { changesBetween, isWorse } from '../../report/changes/index.ts'
import { type CountChange, compareProfiles } from '../../report/comparison.ts'
import { formatCount } from '../../report/format.ts'
import { MAX_REPORT_LENGTH, truncateList } from '../../report/markdown/budget.ts'
import { outcome, shortId } from '../../report/markdown/report.ts'
import { fenced, oneLine } from '../../report/markdown/text.ts'
import type { Command } from '../command.ts'

const rest = (count: number): string => `${formatCount(count)} more left out: add \`--json\`.`

const differing = (counts: CountChange[] = []): CountChange[] =>
  counts.filter(({ before, after }) => before !== after)

export const compare: Command<{ before: string; after: string }> = {
  description: 'Says what changed between two runs of a request.',
  parameters: {
    before: { type: 'string', position: 'required', description: 'An id, or its start.' },
    after: { type: 'string', position: 'required', description: 'An id, its start, or "last".' },
  },
  async run(input, app) {
    const [before, after] = [await app.profile(input.before), await app.profile(input.after)]
    const { root } = await app.history()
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
    const data = { before: before.id, after: after.id, worse, changes, statements, calls }
    return { text: [...head, table].filter(Boolean).join('\n\n'), data, worse }
  },
}
