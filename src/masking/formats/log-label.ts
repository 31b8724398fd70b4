import { snapshot } from '../../snapshot/snapshot.ts'
import { MASK } from '../mask.ts'
import type { Masker } from '../masker.ts'
import { looksLikeMessage, VERDICT } from '../rules/values.ts'
import { secrecyInProse, tellsOfFailure } from '../text/prose.ts'

/** Text that names the value after it: a name alone, or a name and `:` or `=` at its end. */
const LABEL =
  /^\s*((?:api |secret )?[\w.-]+)\s*$|((?:api |secret |password )?[\w.-]+)["']?\s*[:=]\s*["']?$/i
const LIMITS = { depth: 8, breadth: 100, stringLength: 1500, bytes: 2048 }

/** What to show of a value that is logged after this text. An error is always shown. */
export function maskLabelled(label: string, value: unknown, masker: Masker): unknown {
  const sentence = label.slice(-80)
  const [, alone, last] = LABEL.exec(sentence) ?? []
  const named = masker.field(alone ?? last ?? '')
  if (!named) return value
  const mayBeReason = named !== 'listed' && tellsOfFailure(sentence)
  if (typeof value === 'object' && value !== null) {
    return mayBeReason ? value : snapshot(value, masker, LIMITS, { secrecy: named })
  }
  if (typeof value !== 'string') return masker.hides(value, named) ? MASK : value
  if (VERDICT.test(value) || (mayBeReason && looksLikeMessage(value))) return value
  const secrecy = mayBeReason ? secrecyInProse(value, named, false) : named
  if (masker.hides(value, secrecy)) return MASK
  return named.endsWith('cookie') ? masker.text(value, named) : value
}
