import { checkPath, pathOf } from './field-names.ts'
import { InputError } from './input-error.ts'

/** One field as it was sent. */
export type Entry = [name: string, value: unknown]
export type Fields = Record<string, unknown>

/** The values of one name, or of several that mean the same, such as `a` and `a[]`. */
interface Leaf {
  values: unknown[]
  isList: boolean
}
/** `appended` says that its keys were counted out for `[]`, and not sent. */
interface Branch {
  children: Map<string, Leaf | Branch>
  appended: boolean
}

const MAX_FIELDS = 100_000

const flatFields = new WeakMap<object, Fields>()

export function checkFieldCount(count: number): void {
  if (count > MAX_FIELDS) throw new InputError(`There are more than ${MAX_FIELDS} fields.`, 413)
}

/**
 * Turns a form's fields into lists and nested objects. Each value can also be read by the name that
 * it was sent under, as a property that is not enumerable.
 */
export function nestFields(entries: readonly Entry[]): Fields {
  const sent = entries
    .filter(([, value]) => !isEmptyFile(value))
    .map(([name, value]) => ({ name, value, path: pathOf(name) }))
  const root: Branch = { children: new Map(), appended: false }
  const flat: Branch = { children: new Map(), appended: false }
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
  for (const [name, value] of Object.entries(byName)) {
    if (Object.hasOwn(fields, name)) continue
    Object.defineProperty(fields, name, { value, writable: true, configurable: true })
  }
  flatFields.set(fields, byName)
  return fields
}

/** For what `nestFields` returned, the same fields by the names that they were sent under. */
export function asSent(fields: unknown): Fields | undefined {
  return flatFields.get(fields as object)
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

/** Returns false if another kind of value is in the way. */
function insert(root: Branch, keys: string[], value: unknown, isList: boolean): boolean {
  let branch = root
  for (const [at, given] of keys.entries()) {
    const appends = at > 0 && given === ''
    if (appends !== branch.appended) return false
    const key = appends ? itemFor(branch, keys.slice(at + 1), isList) : given
    const isLast = at === keys.length - 1
    const child =
      branch.children.get(key) ??
      (isLast ? { values: [], isList } : { children: new Map(), appended: keys[at + 1] === '' })
    branch.children.set(key, child)
    if ('children' in child) branch = child
    else if (!isLast) return false
    else {
      child.values.push(value)
      child.isList ||= isList
      return true
    }
  }
  return false
}

/** `rows[][name]` goes on filling the last row, until that has a `name` already. */
function itemFor({ children }: Branch, rest: string[], isList: boolean): string {
  const last = String(children.size - 1)
  let node = children.get(last)
  if (!node) return '0'
  for (const key of rest) {
    if (node && 'values' in node) return String(children.size)
    node = node?.children.get(key)
  }
  return node && !isList ? String(children.size) : last
}

function toObject({ children }: Branch): Fields {
  return Object.fromEntries([...children].map(([key, child]) => [key, toValue(child)]))
}

function toValue(node: Leaf | Branch): unknown {
  if ('values' in node) return node.isList || node.values.length > 1 ? node.values : node.values[0]
  // Numbers with gaps may be ids, and stay keys. So no index makes a list longer than the input.
  const items = Array.from({ length: node.children.size }, (_, at) => node.children.get(`${at}`))
  return items.every((item) => item !== undefined) ? items.map(toValue) : toObject(node)
}
