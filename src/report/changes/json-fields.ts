/** A string, which may lack its end; punctuation; or a number, `true`, `false` or `null`. */
const TOKEN = /"(?:[^"\\]|\\.)*"?|[{}[\]:,]|[^\s"{}[\]:,]+/gs
/** A key that is data, not a field's name: a number, a date, a UUID or another id. */
const ID_KEY = /^\d|\d{4}|^(?=.*\d).{16,}$/s
const MAX_DEPTH = 32

/** What was found at one path of a JSON text. All the items of a list share a path. */
export interface JsonField {
  /** Without `null`, which any field may be, unless the whole text is that. */
  types: Set<string>
  /** How many whole objects were seen here. */
  objects: number
  /** How many of those had each key. */
  keys: Map<string, number>
}

interface OpenValue {
  path: string
  /** Absent for a list. */
  keys?: string[]
  expectsKey: boolean
}

export const fieldPath = (parent: string, key: string): string =>
  parent ? `${parent}.${key}` : key

function typeOf(token: string): string | undefined {
  if (/^-?\d/.test(token)) return 'a number'
  if (token[0] === '"') return 'a string'
  if (token === 'true' || token === 'false') return 'a boolean'
  return token === '{' ? 'an object' : token === '[' ? 'a list' : undefined
}

/** The structure of a JSON text, by path, such as `albums[].artist`. The text may be cut anywhere. */
export function jsonFields(text: string): Map<string, JsonField> {
  const fields = new Map<string, JsonField>()
  const fieldAt = (path: string): JsonField => {
    const field = fields.get(path) ?? { types: new Set(), objects: 0, keys: new Map() }
    fields.set(path, field)
    return field
  }
  const open: OpenValue[] = []
  for (const [token] of text.matchAll(TOKEN)) {
    const parent = open.at(-1)
    if (token === '}' || token === ']') {
      if (!open.pop()?.keys || !parent) continue
      const field = fieldAt(parent.path)
      field.objects++
      for (const key of new Set(parent.keys)) field.keys.set(key, (field.keys.get(key) ?? 0) + 1)
    } else if (token === ',' || token === ':') {
      if (parent?.keys) parent.expectsKey = token === ','
    } else if (parent?.keys && parent.expectsKey) {
      const key = token.slice(1, -1)
      parent.keys.push(ID_KEY.test(key) ? '*' : key)
    } else {
      const key = parent?.keys?.at(-1)
      const path = !parent
        ? ''
        : key === undefined
          ? `${parent.path}[]`
          : fieldPath(parent.path, key)
      const type = !parent && token === 'null' ? 'null' : typeOf(token)
      // A masked value is a string, whatever it was.
      if (type && token !== '"[masked]"') fieldAt(path).types.add(type)
      if (token === '{') open.push({ path, keys: [], expectsKey: true })
      if (token === '[') open.push({ path, expectsKey: false })
      if (open.length > MAX_DEPTH) break
    }
  }
  return fields
}
