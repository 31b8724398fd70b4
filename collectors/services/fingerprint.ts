import { types } from 'node:util'
import { nodeModule } from '../../src/events/node-module.ts'

const MAX_VALUES = 500
const MAX_CHARACTERS = 100_000
const LONG = 200

const identities = new WeakMap<object, number>()
let lastIdentity = 0

function identityOf(value: object): string {
  if (!identities.has(value)) identities.set(value, ++lastIdentity)
  return `#${identities.get(value)}`
}

/**
 * A text that is equal for equal arguments, or `undefined` if they are too large to compare.
 * Snapshots would not do: two passwords look the same in one, and so do two long texts. Like a
 * snapshot, it runs none of the value's code.
 */
export function fingerprint(root: unknown): string | undefined {
  let values = 0
  let text = ''

  function add(value: unknown): boolean {
    if (++values > MAX_VALUES || typeof value === 'symbol') return false
    if (typeof value === 'string') text += `"${value.length}:${value}`
    else if (typeof value === 'function') text += `${identityOf(value)},`
    else if (typeof value !== 'object' || value === null) text += `${typeof value}:${value},`
    else if (!addObject(value)) return false
    return text.length <= MAX_CHARACTERS
  }

  function addObject(value: object): boolean {
    if (types.isProxy(value)) return false
    if (types.isDate(value)) return addAll('Date', [Date.prototype.getTime.call(value)])
    if (types.isMap(value)) return addAll('Map', Map.prototype.entries.call(value))
    if (types.isSet(value)) return addAll('Set', Set.prototype.values.call(value))
    const isLongList = Array.isArray(value) && value.length > MAX_VALUES
    if (isLongList || ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return false
    const prototype = Object.getPrototypeOf(value)
    const isPlain = prototype === Object.prototype || prototype === null
    // An instance may have private state, so only the very same one counts as equal.
    text += Array.isArray(value) ? '[' : isPlain ? '{' : `${identityOf(value)}{`
    for (const key of Object.keys(value).sort()) {
      const property = Object.getOwnPropertyDescriptor(value, key)
      if (!property || property.get || !add(key) || !add(property.value)) return false
    }
    text += '}'
    return true
  }

  function addAll(kind: string, items: Iterable<unknown>): boolean {
    text += `${kind}(`
    for (const item of items) if (!add(item)) return false
    text += ')'
    return true
  }

  try {
    if (!add(root)) return undefined
  } catch {
    // Exotic objects, such as a module that is still loading, throw when they are inspected.
    return undefined
  }
  return text.length > LONG
    ? nodeModule('crypto').createHash('sha256').update(text, 'utf16le').digest('base64')
    : text
}
