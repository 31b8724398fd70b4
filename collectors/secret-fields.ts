import { types } from 'node:util'
import type { Scope } from '../src/authoring/index.ts'

const MAX_DEPTH = 4
const MAX_FIELDS = 100
/** A profile holds only so many secrets, and a list of rows must not crowd out the request's own. */
const MAX_FOUND = 200

/** A shorter value, such as a row's `key`, is too likely to be an ordinary word elsewhere. */
export const TOKEN_LENGTH = 16

const foundIn = new WeakMap<Scope, Set<string>>()

function addFound(scope: Scope, secret: string): void {
  const found = foundIn.get(scope) ?? new Set()
  if (found.size >= MAX_FOUND) return
  foundIn.set(scope, found.add(secret))
  scope.addSecret(secret)
}

/**
 * Has the texts that stand under a secret name in a value masked wherever else they turn up, such
 * as in a query. `isSecret` says so of the value itself. It runs none of the value's code.
 */
export function addSecretFields(
  scope: Scope,
  root: unknown,
  { shortest = TOKEN_LENGTH, isSecret = false } = {},
): void {
  let room = MAX_FIELDS

  function visit(value: unknown, isNamed: boolean, depth: number): void {
    if (typeof value === 'string' && isNamed && value.length >= shortest) addFound(scope, value)
    if (typeof value !== 'object' || value === null || depth >= MAX_DEPTH) return
    if (types.isProxy(value) || types.isModuleNamespaceObject(value)) return
    if (ArrayBuffer.isView(value)) return
    const isList = Array.isArray(value)
    for (const key of isList ? Array.prototype.keys.call(value) : Object.keys(value)) {
      if (room-- <= 0) return
      const field: unknown = Object.getOwnPropertyDescriptor(value, key)?.value
      const isText = typeof field === 'string'
      visit(field, isList ? isNamed : isText && scope.isSecret(`${key}`), depth + 1)
    }
  }

  visit(root, isSecret, 0)
}
