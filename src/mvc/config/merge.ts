import type { ConfigSource } from '../../events/application.ts'

type Tree = Record<string, unknown>

export interface ConfigLayer {
  source: string
  config: object
}

/** Paths that hold live objects, such as a store. These are replaced whole, never merged. */
const NEVER_MERGED = [
  ['lantern', 'collectors', '*'],
  ['lantern', 'store'],
  ['lantern', 'config'],
  ['container', 'services', '*'],
  ['controllers', 'services', '*'],
  ['controllerPlugins', 'services', '*'],
  ['services', '*', 'service'],
  ['broker', 'queue'],
  ['broker', 'logger'],
]

const isNeverMerged = (path: string[]): boolean =>
  NEVER_MERGED.some(
    (pattern) =>
      pattern.length === path.length && pattern.every((key, at) => key === '*' || key === path[at]),
  )

export function isPlainObject(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

/** Which source set a value, and which it overrode. The tree has the shape of the merged config. */
interface Origin {
  source: string
  overrides: string[]
  children: Map<string, Origin>
}

const sourcesIn = ({ source, overrides, children }: Origin): string[] => [
  ...overrides,
  ...(children.size > 0 ? [...children.values()].flatMap(sourcesIn) : [source]),
]

function originAfter(replaced: Origin | undefined, source: string): Origin {
  const overrides = replaced ? [...new Set(sourcesIn(replaced))] : []
  return { source, overrides, children: new Map() }
}

function mergeInto(
  target: Tree,
  origin: Origin,
  layer: Tree,
  source: string,
  traversal: Traversal,
): void {
  for (const [key, value] of Object.entries(layer)) {
    if (value === undefined || key === '__proto__') continue
    const path = [...traversal.path, key]
    if (traversal.ancestors.includes(value)) {
      throw new TypeError(`"${path.join('.')}" in ${source} contains itself. Make it a service.`)
    }
    const old = Object.hasOwn(target, key) ? target[key] : undefined
    const isSameKind = Array.isArray(value) ? Array.isArray : isPlainObject
    const mergeable = !isNeverMerged(path) && isSameKind(value)
    const extend = mergeable && isSameKind(old)
    const known = origin.children.get(key)
    const child = extend && known ? known : originAfter(known, source)
    origin.children.set(key, child)
    if (!mergeable) target[key] = value
    else if (Array.isArray(value)) {
      const list = [...(extend ? (old as unknown[]) : []), ...value]
      for (let index = child.children.size; index < list.length; index++) {
        child.children.set(String(index), originAfter(undefined, source))
      }
      target[key] = list
    } else {
      if (!extend) target[key] = {}
      const ancestors = [...traversal.ancestors, value]
      mergeInto(target[key] as Tree, child, value as Tree, source, { path, ancestors })
    }
  }
}

interface Traversal {
  path: string[]
  ancestors: unknown[]
}

function flatten({ children }: Origin, parent: string[]): ConfigSource[] {
  return [...children].flatMap(([key, child]) => {
    const path = [...parent, key]
    const { source, overrides } = child
    return child.children.size > 0 ? flatten(child, path) : [{ path, source, overrides }]
  })
}

/** Later layers win: plain objects merge, lists append, all else replaces. No layer is changed. */
export function mergeConfig(layers: ConfigLayer[]): { config: Tree; sources: ConfigSource[] } {
  const merged: Tree = {}
  const root = originAfter(undefined, '')
  for (const { source, config } of layers) {
    if (!isPlainObject(config)) {
      throw new TypeError(`The configuration from ${source} must be a plain object.`)
    }
    mergeInto(merged, root, config, source, { path: [], ancestors: [config] })
  }
  return { config: merged, sources: flatten(root, []) }
}
