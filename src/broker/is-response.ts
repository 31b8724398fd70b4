/** Also true for the native class, which `fetch` returns even after an adapter replaces the global. */
export function isResponse(value: unknown): value is Response {
  if (typeof value !== 'object' || value === null) return false
  return Reflect.get(value, Symbol.toStringTag) === 'Response' || value instanceof Response
}
