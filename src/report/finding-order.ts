import type { Finding } from '../profiler/profile.ts'

/** Errors before warnings. Within each, those that name a line come first, being nearer the cause. */
export function worstFirst(a: Finding, b: Finding): number {
  const rank = ({ level, site }: Finding): number => (level === 'error' ? 0 : 2) + (site ? 0 : 1)
  return rank(a) - rank(b)
}
