import { types } from 'node:util'
import type { Environment } from '../redaction.ts'

/** On Workers the environment is `c.env`. Its texts are handed to `search`, if it has any. */
export function findInBindings(
  bindings: unknown,
  searched: WeakSet<object>,
  search: (variables: Environment) => void,
): void {
  if (typeof bindings !== 'object' || bindings === null || types.isProxy(bindings)) return
  if (searched.has(bindings)) return
  let variables: Record<string, string> | undefined
  for (const name of Object.keys(bindings)) {
    const value: unknown = Object.getOwnPropertyDescriptor(bindings, name)?.value
    if (typeof value !== 'string') continue
    variables ??= {}
    variables[name] = value
  }
  if (!variables) return
  searched.add(bindings)
  search(variables)
}
