import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import { plural } from '../../src/report/format.ts'
import type { LogsData } from './data.ts'

/** One finding for the errors and one for the warnings, each with its first line. */
export function logFindings({ levels, lines }: Snapshot<LogsData>): Finding[] {
  return (['error', 'warn'] as const).flatMap((level) => {
    const count = levels[level]
    if (!count) return []
    const first = lines.find((line) => line.level === level)
    const noun = level === 'error' ? 'error' : 'warning'
    const title = `${plural(count, noun)} logged`
    return { type: `logged-${noun}`, level, title, detail: first?.message, site: first?.site }
  })
}
