import { CUT_MARK } from '../../snapshot/snapshot.ts'
import type { Json } from '../../snapshot/types.ts'
import { MASK } from '../mask.ts'
import type { Secrecy } from '../rules/names.ts'
import type { MaskOptions } from './secrets.ts'
import { isOwnName } from './words.ts'

/** Fields that name something. A secret that is a plain word is there by chance. */
const NAMING =
  /^(name|label|field|route|routeName|path|file|function|code|type|kind|method|level|via|category|dialect|driver|service|operation|controller|action)$/

/** The parts of snapshots that are the same for every request, and were masked once. */
export const constants = new WeakSet<object>()

export interface KnownSecrets {
  maskKnown(text: string, options: MaskOptions): string
  field(name: string): Secrecy | undefined
}

/** Returns the same object if it holds no secret: parts of a snapshot are shared. */
export function maskKnownIn(value: Json, known: KnownSecrets, isName = false): Json {
  if (typeof value === 'string') {
    const cutAt = value.endsWith(' characters]') ? value.lastIndexOf(CUT_MARK) : -1
    if (cutAt < 0) return known.maskKnown(value, { isName })
    return known.maskKnown(value.slice(0, cutAt), { isName, isCut: true }) + value.slice(cutAt)
  }
  if (typeof value === 'number')
    return value >= 1e7 && known.maskKnown(`${value}`, {}) === MASK ? MASK : value
  if (value === null || typeof value !== 'object' || constants.has(value)) return value
  if (Array.isArray(value)) {
    // A list that has the word "password" in it is a list of fields or columns.
    const items = value.map((item) =>
      maskKnownIn(item, known, isName || (typeof item === 'string' && isOwnName(item))),
    )
    return items.some((item, index) => item !== value[index]) ? items : value
  }
  let changed = false
  const entries = Object.entries(value).map(([key, item]) => {
    const maskedKey = /^[a-z]{0,15}$/i.test(key) ? key : known.maskKnown(key, { isName: true })
    const isKept = key === '$type' || (typeof item === 'string' && known.field(key) === 'excepted')
    const masked = isKept ? item : maskKnownIn(item, known, NAMING.test(key))
    changed ||= masked !== item || maskedKey !== key
    return [maskedKey, masked]
  })
  return changed ? Object.fromEntries(entries) : value
}
