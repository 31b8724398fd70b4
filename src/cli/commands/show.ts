import { didYouMean } from '../../options/rules.ts'
import type { Profile } from '../../profiler/profile.ts'
import { findingsOf } from '../../report/findings.ts'
import { collectorData, collectorReport } from '../../report/markdown/collector.ts'
import { markdownReport } from '../../report/markdown/report.ts'
import type { App } from '../app.ts'
import { type Command, type Result, UsageError } from '../command.ts'

export async function profileResult(profile: Profile, app: App): Promise<Result> {
  const { root } = await app.history()
  return {
    text: markdownReport(profile, root),
    data: { ...profile, findings: findingsOf(profile) },
  }
}

export const show: Command<{ id: string; collector?: string; offset?: number }> = {
  description: "Shows a request's findings with file and line, or one collector in detail.",
  parameters: {
    id: { type: 'string', position: 'required', description: 'An id, its start, or "last".' },
    collector: {
      type: 'string',
      position: 'optional',
      description: 'Such as db, errors, logs, http or request; or "findings" for all of those.',
    },
    offset: { type: 'number', description: "How many of the collector's lines to pass over." },
  },
  async run({ id, collector, offset }, app) {
    if (collector === undefined && offset) throw new UsageError('--offset needs a collector.')
    const profile = await app.profile(id)
    if (collector === undefined) return profileResult(profile, app)
    const data = collectorData(profile, collector)
    if (data === undefined) {
      // The collector failed, or its data was lost. Its entry says which.
      const why = profile.entries.find(({ name }) => name === collector)?.details
      if (why)
        throw new Error(
          `This profile has no data of "${collector}". ${Object.values(why).join(' ')}`,
        )
      const names = [...Object.keys(profile.collectors), 'findings']
      throw new UsageError(
        `This profile has no collector "${collector}".${didYouMean(collector, names)} It has: ${names.join(', ')}.`,
      )
    }
    const { root } = await app.history()
    return { text: collectorReport(profile, collector, root, offset), data }
  },
}
