import type { Profile } from '../profiler/profile.ts'
import type { Change } from './changes/index.ts'
import { type Figure, verdictOn } from './comparison.ts'

interface Verdict {
  tone: 'ok' | 'warn' | 'info'
  /** The counts fell, but a time rose. */
  isMixed: boolean
}

/** Counts are exact and times vary, so a time alone never overrules a count. */
export function overallVerdict(before: Profile, after: Profile, figures: Figure[]): Verdict {
  const counts = figures.filter(({ noise }) => noise === undefined).map(verdictOn)
  const all = figures.map(verdictOn)
  // A request that now fails is no better for being quick.
  const fails = after.status >= 400 && after.status > before.status
  if (fails || counts.includes('warn')) return { tone: 'warn', isMixed: false }
  if (all.includes('warn')) {
    const isMixed = counts.includes('ok')
    return { tone: isMixed ? 'info' : 'warn', isMixed }
  }
  // While an N+1 remains, a faster time is probably just warmed-up code, so it is not marked as
  // better.
  return { tone: all.includes('ok') && !after.facts.nPlusOne ? 'ok' : 'info', isMixed: false }
}

/** The regression to put in place of a comparison's headline, unless that names one already. */
export function leadingRegression(changes: Change[], figures: Figure[]): Change | undefined {
  const worst = changes.find(({ worse }) => worse)
  const hasMoreQueries = figures.some((it) => it.label === 'Queries' && it.after > it.before)
  return worst?.kind === 'status' || (worst?.kind === 'count' && hasMoreQueries) ? undefined : worst
}
