import { MASK, type Scope } from '../../src/authoring/index.ts'
import { addSecretFields, TOKEN_LENGTH } from '../secret-fields.ts'

/** A call's arguments, or its answers. */
export interface CallValues {
  operation: string
  values: readonly unknown[]
  /** The operation's `params`. Absent for answers. */
  names?: readonly string[]
}

/** Text with no name goes by the operation's: `setPassword('…')`, and what `issueToken()` gives. */
function isSecretAt(scope: Scope, { operation, values, names }: CallValues, at: number): boolean {
  const [name, value] = [names?.[at], values[at]]
  if (value == null || value === '' || typeof value === 'boolean') return false
  return name ? scope.isSecret(name) : typeof value === 'string' && scope.isSecret(operation)
}

/** Masks the captured values that are secret as a whole. A snapshot masks fields by itself. */
export function maskSecrets(scope: Scope, captured: unknown[], call: CallValues): unknown[] {
  return captured.map((shown, at) => (isSecretAt(scope, call, at) ? MASK : shown))
}

/** Has what is masked in the call's row masked all over: a job has no request to learn it from. */
export function reportSecrets(scope: Scope, call: CallValues): void {
  const shortest = call.names ? 0 : TOKEN_LENGTH
  for (const [at, value] of call.values.entries()) {
    const isSecret = isSecretAt(scope, call, at)
    if (isSecret && call.names && typeof value === 'string') scope.addSecret(value)
    else addSecretFields(scope, value, { shortest, isSecret })
  }
}
