import { comparisonReport } from '../../report/comparison-report.ts'
import type { Command } from '../command.ts'

export const compare: Command<{ before: string; after: string }> = {
  description: 'Says what changed between two runs of a request.',
  parameters: {
    before: { type: 'string', position: 'required', description: 'An id, or its start.' },
    after: { type: 'string', position: 'required', description: 'An id, its start, or "last".' },
  },
  async run(input, app) {
    const [before, after] = [await app.profile(input.before), await app.profile(input.after)]
    const { root } = await app.history()
    const { text, ...found } = comparisonReport(before, after, root)
    return { text, data: { before: before.id, after: after.id, ...found }, failed: found.worse }
  },
}
