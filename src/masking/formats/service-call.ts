import { MASK } from '../mask.ts'
import type { Masker } from '../masker.ts'
import type { Secrecy } from '../rules/names.ts'
import { isSecretValue } from '../rules/values.ts'

/** A shorter text with no name of its own, such as the `email` of `resetPassword`, may be no secret. */
const TOKEN_LENGTH = 16

/** A call's arguments, or its answers. */
export interface CallValues {
  operation: string
  values: readonly unknown[]
  /** The operation's `params`. Absent for answers. */
  names?: readonly string[]
}

/** A string with no name of its own is judged by the operation's, as in `setPassword('…')`. */
function secrecyAt(call: CallValues, at: number, masker: Masker): Secrecy | undefined {
  const name = call.names?.[at]
  if (name) return masker.field(name)
  return typeof call.values[at] === 'string' ? masker.field(call.operation) : undefined
}

/** Masks the captured values that are secret as a whole. A snapshot masks fields by itself. */
export function maskCall(captured: unknown[], call: CallValues, masker: Masker): unknown[] {
  return captured.map((shown, at) => {
    const [value, secrecy] = [call.values[at], secrecyAt(call, at, masker)]
    // An object was captured before its name was known, so its fields cannot be judged by that.
    const isObject = typeof value === 'object' && value !== null
    return isSecretValue(value, secrecy) || (isObject && secrecy === 'strong') ? MASK : shown
  })
}

/** Adds the call's secrets to the known ones. In a job, there is no request to find them in. */
export function findInCall(call: CallValues, masker: Masker): void {
  for (const [at, value] of call.values.entries()) {
    if (typeof value === 'object') masker.findInValue({ [call.names?.[at] ?? '']: value })
    else if (typeof value === 'string' && (call.names || value.length >= TOKEN_LENGTH)) {
      masker.hides(value, secrecyAt(call, at, masker))
    }
  }
}
