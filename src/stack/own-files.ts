import { isAbsolute } from 'node:path'
import { runtime } from '../runtime/index.ts'
import { moduleFile } from './module-file.ts'

// Lantern's files are found from its own stack frames, so any of them can be moved within `src/`.

/** In a package, or in Deno's cache. Under an npm alias the folder is, say, `hono5`. */
const HONO_DISPATCHER =
  /\/(hono|node_modules\/hono[^/]+)\/(\d[^/]*\/)?(dist\/(cjs\/)?|src\/)compose\.[jt]s$/
/** Deno can keep npm's packages in a cache of its own, as `npm/<registry>/<name>/<version>/`. */
const IN_DENO_CACHE = /\/npm\/[^/]+\/(@[^/]+\/)?[^/]+\/\d+\.\d+\.\d+[^/]*\//

let ownPrefixes: string[] | undefined
/** The endings of our dispatcher's path: installed it is `.js`, and source-mapped `.ts`. */
let dispatcherSuffixes: string[] | undefined

/** With forward slashes and a small drive letter, since tools on Windows give either case. */
export const comparablePath = (file: string): string =>
  file.replaceAll('\\', '/').replace(/^[A-Z]:/, (drive) => drive.toLowerCase())

/** Whether a source-mapped path is the user's own code: not Node, not a package, not Lantern. */
export function isUserFile(file: string): boolean {
  if (runtime.stack.whyNoLines?.()) return false
  ownPrefixes ??= findOwnPrefixes().map(comparablePath)
  const path = comparablePath(file)
  return (
    isAbsolute(file) &&
    !path.includes('/node_modules/') &&
    !IN_DENO_CACHE.test(path) &&
    !ownPrefixes.some((prefix) => path.startsWith(prefix))
  )
}

/** The module of ours that calls the app's handlers names itself, with `() => new Error()`. */
export function registerDispatcher(createError: () => Error): void {
  if (dispatcherSuffixes) return
  const found = moduleFile(createError)
  const [, stem] = (found && !found.isBundle && /^.*(\/src\/.+)\.[jt]s$/.exec(found.file)) || []
  dispatcherSuffixes = stem ? [`${stem}.js`, `${stem}.ts`] : []
}

/** Whether the file calls one handler after another, so that frames beyond it are another's. */
export function isDispatcher(file: string): boolean {
  const path = file.replaceAll('\\', '/')
  return HONO_DISPATCHER.test(path) || !!dispatcherSuffixes?.some((end) => path.endsWith(end))
}

/**
 * Where Lantern's code is, which matters when it is linked or bundled. In a bundle with no source
 * map it cannot be told from the user's, so the whole bundle counts as ours and no site is guessed.
 */
function findOwnPrefixes(): string[] {
  const found = moduleFile(() => new Error())
  if (!found) return []
  const root = found.isBundle ? undefined : /^(.*\/)src\//.exec(found.file)?.[1]
  return root ? [`${root}src/`, `${root}collectors/`] : [found.file]
}
