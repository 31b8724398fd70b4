/** The class of an instance that JSON writes as `{}`, and whether getters show that it has data. */
export function emptyInstance(value: unknown): { name: string; hasGetters: boolean } | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  const isBuiltIn =
    Array.isArray(value) || [String, Number, Boolean].some((Box) => value instanceof Box)
  if (isBuiltIn) return undefined
  const prototypes: object[] = []
  // The last is `Object.prototype`, of whichever realm.
  for (
    let each = Object.getPrototypeOf(value);
    each && Object.getPrototypeOf(each);
    each = Object.getPrototypeOf(each)
  ) {
    prototypes.push(each)
  }
  if (prototypes.length === 0 || Object.keys(value).length > 0) return undefined
  const hasGetters = prototypes.some((each) =>
    Object.values(Object.getOwnPropertyDescriptors(each)).some(({ get }) => get),
  )
  return { name: value.constructor?.name || 'Object', hasGetters }
}
