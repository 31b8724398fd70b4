import type { Secrecy } from '../rules/names.ts'
import { VERDICT } from '../rules/values.ts'

const FAILURE =
  /fail|invalid|error|missing|unable|could ?n|can(?:no|')t|expired|wrong|incorrect|unexpected|reject|\b(?:bad|no)\b/i
/** A word, or an error's code or class. */
const WORD = /^[\p{L}_'’-]{1,30}$/u
const CODE = /^[a-z_$]+(?:\??\.[a-z_$]+)+$|^[\w$.]+\(|^(?:await|async|new|function|this)$/i

/** In "Failed to verify token: …", what follows is more likely the reason than the token. */
export const tellsOfFailure = (sentence: string): boolean => FAILURE.test(sentence)

/**
 * The secrecy of an unquoted word that follows a name in a sentence or in code, as in
 * `token: expired`. `isAlone` says that nothing suggests a sentence or an expression around it.
 */
export function secrecyInProse(
  word: string,
  named: Secrecy,
  isAlone: boolean,
): Secrecy | undefined {
  if (named === 'listed') return named
  if (word.length < 3 || VERDICT.test(word) || CODE.test(word)) return undefined
  if (named === 'strong' && !isAlone && (WORD.test(word) || /^\d{3}$/.test(word))) return 'weak'
  return named
}
