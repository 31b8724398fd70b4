import { types } from 'node:util'
import { MASK, type Scope } from '../../src/authoring.ts'

const MAX_DEPTH = 4
const MAX_FIELDS = 100
/** A shorter answer, such as a row's `key`, is too likely to be an ordinary word elsewhere. */
const TOKEN_LENGTH = 16
/** A profile holds only so many secrets, and a list of rows must not crowd out the request's own. */
const MAX_FOUND = 200

const foundIn = new WeakMap<Scope, Set<string>>()

function addFound(scope: Scope, secret: string): void {
  const found = foundIn.get(scope) ?? new Set()
  if (found.size >= MAX_FOUND) return
  foundIn.set(scope, found.add(secret))
  scope.addSecret(secret)
}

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

/**
 * Has what is masked in the call's row masked wherever else it turns up, such as in a query: a job
 * or command has no request to learn it from. It runs none of the values' code.
 */
export function reportSecrets(scope: Scope, call: CallValues): void {
  let room = MAX_FIELDS

  function visit(value: unknown, isSecret: boolean, depth: number): void {
    if (typeof value === 'string' && isSecret) {
      if (call.names && depth === 0) scope.addSecret(value)
      else if (call.names || value.length >= TOKEN_LENGTH) addFound(scope, value)
    }
    if (typeof value !== 'object' || value === null || depth >= MAX_DEPTH) return
    if (types.isProxy(value) || types.isModuleNamespaceObject(value)) return
    if (ArrayBuffer.isView(value)) return
    const isList = Array.isArray(value)
    for (const key of isList ? Array.prototype.keys.call(value) : Object.keys(value)) {
      if (room-- <= 0) return
      const field: unknown = Object.getOwnPropertyDescriptor(value, key)?.value
      const isNamed = typeof field === 'string' && !isList && scope.isSecret(`${key}`)
      visit(field, isList ? isSecret : isNamed, depth + 1)
    }
  }

  for (const [at, value] of call.values.entries()) visit(value, isSecretAt(scope, call, at), 0)
}
