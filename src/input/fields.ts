import { checkPath, pathOf } from './field-names.ts'
import { insert, newBranch, toObject } from './field-tree.ts'
import { InputError } from './input-error.ts'

/** One field as it was sent. */
export type Entry = [name: string, value: unknown]
export type Fields = Record<string, unknown>

/** What a form's fields were made of. */
export interface SentForm {
  entries: readonly Entry[]
  /** The fields by the names that they were sent under. */
  flat: Fields
  /** The names of the checkboxes that the form says it has, ticked or not. */
  boxes: ReadonlySet<string>
}

/** A hidden field that names a checkbox, since a browser says nothing of one that is not ticked. */
export const BOX_MARKER = '_lantern_box'

const MAX_FIELDS = 100_000

const sentForms = new WeakMap<object, SentForm>()

export function checkFieldCount(count: number): void {
  if (count > MAX_FIELDS) throw new InputError(`There are more than ${MAX_FIELDS} fields.`, 413)
}

/**
 * Turns a form's fields into lists and nested objects. Each value can also be read by the name that
 * it was sent under, as a property that is not enumerable.
 */
export function nestFields(entries: readonly Entry[]): Fields {
  const boxes = new Set(entries.flatMap(([name, box]) => (name === BOX_MARKER ? `${box}` : [])))
  for (const box of boxes) checkPath(pathOf(box), box)
  const kept = entries.filter(([name, value]) => name !== BOX_MARKER && !isEmptyFile(value))
  const sent = kept.map(([name, value]) => ({ name, value, path: pathOf(name) }))
  const [root, flat] = [newBranch(), newBranch()]
  const plain = new Set(sent.filter(({ path }) => path.length === 1).map(({ name }) => name))
  for (const { name, value, path } of sent) {
    checkPath(path, name)
    const isList = path.length > 1 && path.at(-1) === ''
    const keys = isList ? path.slice(0, -1) : path
    // `a.b` beside `a` has nowhere to go, and keeps its whole name.
    const clashes = keys.length > 1 && plain.has(keys[0] as string)
    if (clashes || !insert(root, keys, value, isList)) insert(root, [name], value, isList)
    insert(flat, [name], value, name.endsWith('[]'))
  }
  const [fields, byName] = [toObject(root), toObject(flat)]
  const names = Object.entries(byName)
  // `a.b[]` is a list named `a.b`.
  const lists = names.map(([name, value]): Entry => [name.replace(/\[\]$/, ''), value])
  for (const [name, value] of [...names, ...lists]) addAlias(fields, name, value)
  sentForms.set(fields, { entries: kept, flat: byName, boxes })
  return fields
}

/** Makes a value readable under one more name, which is not enumerable, if that name is free. */
export function addAlias(fields: Fields, name: string, value: unknown): void {
  if (Object.hasOwn(fields, name)) return
  Object.defineProperty(fields, name, { value, writable: true, configurable: true })
}

/** For what `nestFields` returned, how it was sent. */
export function asSent(fields: unknown): SentForm | undefined {
  return sentForms.get(fields as object)
}

/** Like spreading, but it keeps the names that are not enumerable. */
export function mergeFields(...sources: (object | undefined)[]): Fields {
  const all = sources.map((source) => Object.getOwnPropertyDescriptors(source ?? {}))
  return Object.defineProperties({}, Object.assign({}, ...all))
}

/** What a browser sends for a file input in which nothing was chosen. */
function isEmptyFile(value: unknown): boolean {
  return value instanceof Blob && value.size === 0 && !(value as File).name
}
