import { readFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { runtime } from '../../../src/runtime/index.ts'

/** The private fields of Node's `Module`. */
interface Loaded {
  filename: string | null
  exports: unknown
  _compile?(source: string, file: string, format: 'module'): void
}

/** Loads an ES module synchronously. Under tsx, `require` would give a CommonJS copy instead. */
function importNow(file: string): unknown {
  if (!process.features.require_module) return undefined
  try {
    if (runtime.requiresEsModules) return createRequire(file)(file)
    const module = new Module(file) as Loaded
    module.filename = file
    module._compile?.(readFileSync(file, 'utf8'), file, 'module')
    return Object.keys(Object(module.exports)).length > 0 ? module.exports : undefined
  } catch {
    // The app is in the middle of importing it.
    return undefined
  }
}

/**
 * Gives the same instance of an ES module that the app has: at once, where Node can. Otherwise it
 * returns a promise, which settles when `receive` has run.
 */
export function importModule(
  file: string,
  receive: (exports: unknown) => void,
): Promise<void> | undefined {
  const exports = importNow(file)
  // A failure is ignored: if the module cannot be loaded, the app is not using it.
  if (!exports) return import(/* @vite-ignore */ pathToFileURL(file).href).then(receive, () => {})
  receive(exports)
  return undefined
}
