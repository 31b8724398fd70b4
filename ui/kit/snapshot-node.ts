import { formatBytes, formatCount } from '../../src/report/format.ts'
import type { Json, Tagged } from '../../src/snapshot/types.ts'

export type Child = [name: string, value: Json]

/** How to display one value of a snapshot. */
export interface SnapshotNode {
  /** Picks the colour. */
  kind: 'string' | 'number' | 'keyword' | 'type' | 'note'
  text: string
  children?: Child[]
  /** The children are named by their position. */
  list?: boolean
}

export const MASK = '[masked]'
const ESCAPED_KEY = /^\$(\$+(?:type|omitted))$/

export function isOmitted(value: unknown): value is { $type: 'omitted'; count: number } {
  return (value as Tagged | null | undefined)?.$type === 'omitted'
}

/** A list without the marker that may end it, and how many items the marker stood for. */
export function splitOmitted<Item>(list: readonly Item[]): [items: Item[], omitted: number] {
  const last = list.at(-1)
  return isOmitted(last) ? [list.slice(0, -1), last.count] : [[...list], 0]
}

/** An object's fields under the names that the app gave them. */
export function fieldsOf(fields: object): Child[] {
  return Object.entries(fields).map(([name, value]) => [
    name === '$omitted' ? '…' : name.replace(ESCAPED_KEY, '$1'),
    value,
  ])
}

const itemsOf = (items: Json[]): Child[] =>
  items.map((item, index) => [
    isOmitted(item) && index === items.length - 1 ? '…' : `${index}`,
    item,
  ])

function withRest(children: Child[], size: number): Child[] {
  const count = size - children.length
  const isMarked = isOmitted(children.at(-1)?.[1])
  return count > 0 && !isMarked ? [...children, ['…', { $type: 'omitted', count }]] : children
}

function mapEntry([key, value]: [Json, Json], index: number): Child {
  const { children, text } = describe(key)
  return children ? [`${index}`, { key, value }] : [text, value]
}

function describeTagged(tag: Tagged): SnapshotNode {
  const type = (text: string, children: Child[]): SnapshotNode => ({ kind: 'type', text, children })
  switch (tag.$type) {
    case 'undefined':
      return { kind: 'keyword', text: 'undefined' }
    case 'number':
      return { kind: 'number', text: tag.value }
    case 'BigInt':
      return { kind: 'number', text: `${tag.value}n` }
    case 'RegExp':
      return { kind: 'string', text: tag.value }
    case 'Symbol':
    case 'URL':
    case 'Date':
      return { kind: 'type', text: `${tag.$type}(${tag.value})` }
    case 'Map':
      return type(`Map(${tag.size})`, withRest(tag.entries.map(mapEntry), tag.size))
    case 'Set':
      return { ...type(`Set(${tag.size})`, withRest(itemsOf(tag.values), tag.size)), list: true }
    case 'Buffer': {
      const start = tag.text === undefined ? (tag.hex ?? '') : JSON.stringify(tag.text)
      return { kind: 'type', text: `${tag.name}(${formatBytes(tag.length)}) ${start}`.trim() }
    }
    case 'Error': {
      const stack: Child[] = tag.stack ? [['stack', tag.stack]] : []
      return type(`${tag.name}: ${tag.message}`, [...fieldsOf(tag.props), ...stack])
    }
    case 'instance':
      return type(tag.name, fieldsOf(tag.props))
    case 'function':
      return { kind: 'keyword', text: `ƒ ${tag.name}()` }
    case 'getter':
      return { kind: 'note', text: 'getter, not run' }
    case 'cycle':
      return { kind: 'note', text: 'circular reference' }
    case 'omitted':
      return { kind: 'note', text: `${formatCount(tag.count)} not recorded` }
    default:
      return type('', fieldsOf(tag))
  }
}

export function describe(value: Json | undefined): SnapshotNode {
  if (typeof value === 'string') {
    return value === MASK ? { kind: 'note', text: MASK } : { kind: 'string', text: `"${value}"` }
  }
  if (typeof value === 'number') return { kind: 'number', text: `${value}` }
  if (!value || value === true) return { kind: 'keyword', text: `${value}` }
  if (Array.isArray(value)) {
    const [items, omitted] = splitOmitted(value)
    const text = `Array(${formatCount(items.length + omitted)})`
    return { kind: 'type', text, children: itemsOf(value), list: true }
  }
  if (typeof value.$type === 'string') return describeTagged(value as Tagged)
  return { kind: 'type', text: '', children: fieldsOf(value) }
}

/** A value on one line, such as `{ id: 7, tags: Array(2) }`. */
export function preview(value: Json | undefined, nested = false): string {
  const { text, children, list } = describe(value)
  if (!children) return nested && text.length > 40 ? `${text.slice(0, 39)}…` : text
  if (nested) return text || (children.length > 0 ? '{…}' : '{}')
  const parts = children
    .slice(0, 6)
    .map(([name, it]) => (list ? '' : `${name}: `) + preview(it, true))
  if (children.length > 6) parts.push('…')
  const inner = parts.join(', ')
  const body = list ? `[${inner}]` : inner ? `{ ${inner} }` : '{}'
  return Array.isArray(value) && children.length <= 6 ? body : `${text} ${body}`.trim()
}

/** A value as JSON for the clipboard, with the app's own keys as it wrote them. */
export function copyable(value: Json | undefined): string {
  if (typeof value === 'string') return value
  return JSON.stringify(value ?? null, null, 2).replace(/^( *")\$(\$+(?:type|omitted)":)/gm, '$1$2')
}
