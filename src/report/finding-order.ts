import type { Finding } from '../profiler/profile.ts'

function distanceFromCause({ site, type }: Finding): number {
  if (site) return 0
  return type === 'error' || type === 'expected-error' ? 1 : 2
}

/**
 * Errors before warnings. Within each, those that name a line come first, being nearer the cause,
 * and then what was thrown.
 */
export function worstFirst(a: Finding, b: Finding): number {
  const rank = (it: Finding): number => (it.level === 'error' ? 0 : 3) + distanceFromCause(it)
  return rank(a) - rank(b)
}
