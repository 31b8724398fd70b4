import { quoted } from '../input/input-error.ts'
import type { Input } from './calls/arguments.ts'
import { unreadable } from './errors.ts'
import { type Operation, paramNames } from './registry/operations.ts'

/** In shorter names, such as `id` and `ip`, another letter makes another word. */
const MIN_LENGTH_FOR_SLIP = 4

const letters = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '')

/**
 * Checks the named values that fill no param. A slip for a param is refused, since the operation
 * would run without it. Any other gets a warning: a script may pass on a whole record.
 */
export function checkKeys(
  { named = {}, positional }: Input,
  operation: Operation,
  warn: (message: string) => void,
): void {
  if (!operation.params) return
  const names = paramNames(operation)
  const unfilled = names.slice(positional.length).filter((name) => !Object.hasOwn(named, name))
  for (const key of Object.keys(named)) {
    if (
      names.some(
        (name) => name === key || (name.startsWith(`${key}.`) && Object.hasOwn(named, name)),
      )
    )
      continue
    const meant =
      names.find((name) => letters(name) === letters(key)) ??
      unfilled.find((name) => isSlip(letters(key), letters(name)))
    const problem = `There is no parameter ${quoted(key)}.`
    if (meant) throw unreadable(`${problem} Did you mean "${meant}"?`)
    warn(`${problem} Its value is ignored.`)
  }
}

/** Whether one letter is added, left out or changed, or two are swapped. */
function isSlip(a: string, b: string): boolean {
  if (Math.max(a.length, b.length) < MIN_LENGTH_FOR_SLIP) return false
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  const agree = (skipA: number, skipB: number): boolean =>
    a.slice(at + skipA) === b.slice(at + skipB)
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2)
  return isSwap || agree(1, 0) || agree(0, 1) || agree(1, 1)
}
