import type { Json, Tagged } from '../../snapshot/types.ts'
import { formatBytes, formatCount } from '../format.ts'

type Fields = { [key: string]: Json }

export const isTagged = (value: unknown): value is Tagged => typeof Object(value).$type === 'string'

/** A key as the app wrote it. */
const keyOf = (key: string): string =>
  key === '$omitted' ? '…' : JSON.stringify(key.replace(/^\$(\$+(?:type|omitted))$/, '$1'))

const fieldsText = (fields: Fields): string =>
  `{${Object.entries(Object(fields) as Fields).map(([key, part]) => `${keyOf(key)}:${snapshotText(part)}`)}}`

function taggedText(tag: Tagged): string {
  switch (tag.$type) {
    case 'undefined':
      return 'undefined'
    case 'number':
    case 'RegExp':
      return tag.value
    case 'BigInt':
      return `${tag.value}n`
    case 'Date':
    case 'Symbol':
    case 'URL':
      return `${tag.$type}(${tag.value})`
    case 'Map':
      return `Map(${tag.size}) ${snapshotText(tag.entries)}`
    case 'Set':
      return `Set(${tag.size}) ${snapshotText(tag.values)}`
    case 'Buffer':
      return `${tag.name}(${formatBytes(tag.length)}) ${JSON.stringify(tag.text ?? tag.hex ?? '')}`
    case 'Error': {
      const fields = { ...tag.props, ...(tag.stack && { stack: tag.stack }) }
      return `${tag.name}(${JSON.stringify(tag.message)}) ${fieldsText(fields)}`
    }
    case 'instance':
      return `${tag.name} ${fieldsText(tag.props)}`
    case 'function':
      return `[function ${tag.name}]`
    case 'getter':
      return '[getter, not run]'
    case 'cycle':
      return '[circular]'
    case 'omitted':
      return `[${formatCount(tag.count)} not recorded]`
    default:
      return fieldsText(tag)
  }
}

/** A snapshot on one line: as JSON, but with `Date(…)` and the like in place of tagged values. */
export function snapshotText(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(snapshotText)}]`
  if (typeof value !== 'object' || value === null) return `${JSON.stringify(value)}`
  return isTagged(value) ? taggedText(value).replaceAll('\n', '\\n') : fieldsText(value)
}
