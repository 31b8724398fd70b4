/** The bytes of text and binary data in a value, as a client sends or returns it. */
export function sizeOf(value: unknown, depth = 0): number {
  if (value == null || depth > 4) return 0
  if (typeof value !== 'object') return Buffer.byteLength(String(value))
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value.byteLength
  const isList = Array.isArray(value) || value instanceof Map || value instanceof Set
  let size = 0
  for (const part of isList ? value : Object.entries(value)) size += sizeOf(part, depth + 1)
  return size
}
