/** `undefined` if the text is not JSON. */
export function parseJson(text: string | null | undefined): unknown {
  try {
    return text ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const fieldsOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {})

export const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

/** Whether it is an object with at least one of these keys, and no other. */
export function hasOnly(value: unknown, keys: string[]): boolean {
  const own = Object.keys(fieldsOf(value))
  return own.length > 0 && own.every((key) => keys.includes(key))
}

/** superjson and oRPC both send a value as `{ json, meta }`. */
export const isWrapped = (value: unknown): boolean =>
  hasOnly(value, ['json', 'meta']) && 'json' in fieldsOf(value)

export const unwrap = (value: unknown): unknown => (isWrapped(value) ? fieldsOf(value).json : value)

/** The JSON events of a `text/event-stream`. */
export function eventsIn(text: string): { type: string; data: unknown }[] {
  return text.split(/\r?\n\r?\n/).flatMap((event) => {
    const data = parseJson(event.match(/(?<=^data:).*/gm)?.join('\n'))
    return data === undefined
      ? []
      : [{ type: /^event: ?(.*)/m.exec(event)?.[1] ?? 'message', data }]
  })
}

/** Decodes part of a URL, or leaves it as it is if it is malformed. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
