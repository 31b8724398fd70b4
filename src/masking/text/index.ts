import type { Judge } from '../rules/judge.ts'
import { maskJson } from './json.ts'
import { maskPairs } from './pairs.ts'
import { maskSegments } from './segments.ts'
import { maskShapes, maskUrlCredentials } from './shapes.ts'

/** As in `pw=a`. */
const SHORTEST_PAIR = 4
const SHORTEST_SHAPE = 13

/** Masks the secrets in any text, as far as names and shapes give them away. */
export function maskText(text: string, judge: Judge): string {
  if (text.length < SHORTEST_PAIR) return text
  let masked = text.includes('@') ? maskUrlCredentials(text, judge) : text
  const hasColon = text.includes(':')
  if (hasColon && text.includes('"')) masked = maskJson(masked, judge)
  // Before the pairs, which would take only the first word of a PEM key.
  if (text.length >= SHORTEST_SHAPE) masked = maskSegments(maskShapes(masked, judge), judge)
  return hasColon || text.includes('=') ? maskPairs(masked, judge) : masked
}
