import { types } from 'node:util'

/** A field of one of the app's objects. A getter or a proxy could load data, so neither is run. */
export function ownValue(owner: unknown, name: PropertyKey): unknown {
  if (typeof owner !== 'object' || owner === null || types.isProxy(owner)) return undefined
  return Object.getOwnPropertyDescriptor(owner, name)?.value
}
