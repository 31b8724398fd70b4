/** The values of one name, or of several that mean the same, such as `a` and `a[]`. */
interface Leaf {
  values: unknown[]
  isList: boolean
}

export interface Branch {
  children: Map<string, Node>
  /** The items that were sent with `[]`. They are numbered last, once all indexes are known. */
  appended: Node[]
}

type Node = Leaf | Branch

const leafOf = (value: unknown, isList = false): Leaf => ({ values: [value], isList })

export const newBranch = (appended: Node[] = []): Branch => ({ children: new Map(), appended })

/** Returns false if another kind of value is in the way. */
export function insert(root: Branch, keys: string[], value: unknown, isList: boolean): boolean {
  let branch = root
  for (const [at, key] of keys.entries()) {
    const appends = at > 0 && key === ''
    const isLast = at === keys.length - 1
    let child = appends ? openItem(branch, keys.slice(at + 1), isList) : branch.children.get(key)
    if (!child) {
      child = isLast ? { values: [], isList } : newBranch()
      if (appends) branch.appended.push(child)
      else branch.children.set(key, child)
    } else if (!isLast && 'values' in child) {
      if (!child.isList || appends) return false
      child = newBranch(child.values.map((each) => leafOf(each)))
      branch.children.set(key, child)
    }
    if ('values' in child) {
      child.values.push(value)
      child.isList ||= isList
      return true
    }
    branch = child
  }
  if (isList) branch.appended.push(leafOf(value))
  return isList
}

/** `rows[][name]` goes on filling the last row, until that has a `name` already. */
function openItem({ appended }: Branch, rest: string[], isList: boolean): Node | undefined {
  const last = appended.at(-1)
  let node = last
  for (const key of rest) {
    if (node && 'values' in node) return undefined
    node = node?.children.get(key)
  }
  return node && !isList ? undefined : last
}

export function toObject({ children }: Pick<Branch, 'children'>): Record<string, unknown> {
  return Object.fromEntries([...children].map(([key, child]) => [key, toValue(child)]))
}

function toValue(node: Node): unknown {
  if ('values' in node) return node.isList || node.values.length > 1 ? node.values : node.values[0]
  const children = numbered(node)
  // Numbers with gaps may be ids, and stay keys. So no index makes a list longer than the input.
  const items = Array.from({ length: children.size }, (_, at) => children.get(`${at}`))
  return items.every((item) => item !== undefined) ? items.map(toValue) : toObject({ children })
}

/** All the children, with the appended ones after the highest index. */
function numbered({ children, appended }: Branch): Map<string, Node> {
  if (appended.length === 0) return children
  const indexes = [...children.keys()].filter((key) => /^\d{1,15}$/.test(key))
  let index = indexes.reduce((next, key) => Math.max(next, Number(key) + 1), 0)
  const all = new Map(children)
  for (const item of appended) {
    while (all.has(`${index}`)) index++
    all.set(`${index}`, item)
  }
  return all
}
