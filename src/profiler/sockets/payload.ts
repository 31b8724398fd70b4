/** What is kept of one websocket message, in either direction. */
export interface Payload {
  /** In bytes. */
  size: number
  /** The start of the text, not yet masked; `null` for a binary message. */
  text: string | null
  truncated: boolean
}

const TYPE_FIELDS = ['type', 'event', 'action', 'method', 'op']
const TYPE = /^[\w.:/-]{1,60}$/
const MAX_PARSED_LENGTH = 16 * 1024

export function sizeOf(data: unknown): number {
  if (typeof data === 'string') return Buffer.byteLength(data)
  const { byteLength, size } = Object(data)
  return Number(byteLength ?? size) || 0
}

export function payloadOf(data: unknown, maxLength: number): Payload {
  const size = sizeOf(data)
  if (typeof data !== 'string') return { size, text: null, truncated: true }
  const truncated = data.length > maxLength
  // The copy lets go of the whole text, which a slice would keep in memory.
  return { size, text: truncated ? `${Buffer.from(data.slice(0, maxLength))}` : data, truncated }
}

/** What a JSON message calls itself, as in `{ "type": "chat.send" }`. */
export function typeOf(data: unknown): string | undefined {
  if (typeof data !== 'string' || data[0] !== '{' || data.length > MAX_PARSED_LENGTH)
    return undefined
  try {
    const fields = JSON.parse(data)
    const values = TYPE_FIELDS.map((name) => fields[name])
    return values.find((value) => typeof value === 'string' && TYPE.test(value))
  } catch {
    return undefined
  }
}
