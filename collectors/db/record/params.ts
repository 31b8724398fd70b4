import { types } from 'node:util'
import { bytesOf } from '../sql/literals.ts'

/** The size, in characters, above which a statement's values are not kept whole. */
const MAX_SIZE = 60_000
const MAX_DEPTH = 32
const TOO_LARGE = new RangeError('The parameters are too large to keep.')

export interface KeptParams {
  /** A copy, since an app may reuse its list. */
  values: unknown
  /** Equal for equal values. */
  fingerprint: string
}

const instanceIds = new WeakMap<object, number>()
let instances = 0
let fingerprint = ''

/** `undefined` if they are too large, or cannot be read. */
export function keepParams(params: unknown): KeptParams | undefined {
  const outer = fingerprint
  fingerprint = ''
  try {
    const values = copy(params, 0)
    return { values, fingerprint }
  } catch {
    return undefined
  } finally {
    fingerprint = outer
  }
}

function note(text: string): void {
  fingerprint += text
  if (fingerprint.length > MAX_SIZE) throw TOO_LARGE
}

function copy(value: unknown, depth: number): unknown {
  if (typeof value === 'string') note(`${value.length}'${value}`)
  else if (typeof value === 'bigint') note(`${value}n`)
  else if (typeof value !== 'object' || value === null) note(`${String(value)},`)
  else if (depth < MAX_DEPTH) return copyObject(value, depth + 1)
  else throw TOO_LARGE
  return value
}

function copyObject(value: object, depth: number): unknown {
  if (Array.isArray(value)) {
    note('[')
    const items: unknown[] = []
    for (let at = 0; at < value.length; at++) items.push(copy(value[at], depth))
    note(']')
    return items
  }
  if (types.isDate(value)) {
    note(`${value.getTime()}d`)
    return new Date(value.getTime())
  }
  const bytes = bytesOf(value)
  if (bytes) {
    note(`${bytes.length}x${bytes.toString('hex', 0, MAX_SIZE)}`)
    // Not `Buffer.from`, whose small copies keep a shared 8 KB block alive.
    return Buffer.alloc(bytes.length).fill(bytes.length > 0 ? bytes : 0)
  }
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype !== Object.prototype && prototype !== null) {
    // Only the class knows its value, so an instance is kept as it is, and equals only itself.
    if (!instanceIds.has(value)) instanceIds.set(value, ++instances)
    note(`${instanceIds.get(value)}i`)
    return value
  }
  note('{')
  const fields = Object.entries(value).map((field) => field.map((each) => copy(each, depth)))
  note('}')
  return Object.fromEntries(fields)
}
