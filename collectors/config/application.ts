import type { Captured, Scope } from '../../src/authoring/index.ts'
import { captureConstant } from '../../src/authoring/internal.ts'
import type { Composition, ConfigSource } from '../../src/events/application.ts'

/** One service that a container built during the request. */
export interface BuiltService {
  container: string
  service: string
  neededBy: string | null
  /** Later requests get the same instance. */
  shared: boolean
  failed: boolean
  /** With what it needed. */
  durationMs: number
}

/** What the MVC layer was made from. It is the same for every request. */
export interface ApplicationData {
  modules: string[]
  files: string[]
  sources: ConfigSource[]
}

type Tree = Record<string, unknown>

/** A ready service, such as a connection pool, is shown by its surface alone. */
const VALUE_LIMITS = { depth: 3, breadth: 30, stringLength: 2000, bytes: 2000 }

export function captureApplication(
  { modules, files, sources, config }: Composition,
  scope: Scope,
): { application: Captured<ApplicationData>; merged: Captured<unknown> } {
  const shown: Tree = Object.create(null)
  for (const { path } of sources) {
    let from = config as Tree
    let to = shown
    for (const [depth, key] of path.entries()) {
      // The app may have changed its configuration since it was merged.
      const value: unknown = Object.getOwnPropertyDescriptor(Object(from), key)?.value
      const isObject = typeof value === 'object' && value !== null
      if (depth < path.length - 1) to[key] ??= Array.isArray(value) ? [] : Object.create(null)
      else to[key] = isObject ? captureConstant(scope, value, VALUE_LIMITS) : value
      from = value as Tree
      to = to[key] as Tree
    }
  }
  return {
    application: captureConstant(scope, { modules, files, sources }),
    merged: captureConstant(scope, shown),
  }
}
