// Loaded by the first press of "Copy as Markdown".
import type { Profile } from '../../src/profiler/profile.ts'
import { comparisonReport } from '../../src/report/comparison-report.ts'
import { markdownReport } from '../../src/report/markdown/report.ts'

/** What `hono-lantern show` prints, or with `before` what `hono-lantern compare` does. */
export function markdownOf(profile: Profile, root: string, before?: Profile): string {
  return before ? comparisonReport(before, profile, root).text : markdownReport(profile, root)
}
