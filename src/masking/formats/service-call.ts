import { TOKEN_LENGTH } from '../find/values.ts'
import { MASK } from '../mask-text.ts'
import type { Masker } from '../masker.ts'

/** A call's arguments, or its answers. */
export interface CallValues {
  operation: string
  values: readonly unknown[]
  /** The operation's `params`. Absent for answers. */
  names?: readonly string[]
}

/** A string with no name of its own is judged by the operation's, as in `setPassword('…')`. */
function isSecretAt({ operation, values, names }: CallValues, at: number, masker: Masker): boolean {
  const [name, value] = [names?.[at], values[at]]
  if (value == null || value === '' || typeof value === 'boolean') return false
  return name ? masker.isSecret(name) : typeof value === 'string' && masker.isSecret(operation)
}

/** Masks the captured values that are secret as a whole. A snapshot masks fields by itself. */
export function maskCall(captured: unknown[], call: CallValues, masker: Masker): unknown[] {
  return captured.map((shown, at) => (isSecretAt(call, at, masker) ? MASK : shown))
}

/** Adds the call's secrets to the known ones. In a job, there is no request to find them in. */
export function findInCall(call: CallValues, masker: Masker): void {
  const shortest = call.names ? 0 : TOKEN_LENGTH
  for (const [at, value] of call.values.entries()) {
    const isSecret = isSecretAt(call, at, masker)
    if (isSecret && call.names && typeof value === 'string') masker.addSecret(value)
    else masker.findInValue(value, { shortest, isSecret })
  }
}
