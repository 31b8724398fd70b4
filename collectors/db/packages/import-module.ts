import { readFileSync } from 'node:fs'
import Module from 'node:module'
import { pathToFileURL } from 'node:url'
import { contain } from '../../../src/profiler/faults.ts'
import type { Patches } from '../hooks/driver-patches.ts'

// The private side of Node's module loaders.

interface Loaded {
  filename: string | null
  exports: unknown
  loaded: boolean
  _compile?(source: string, file: string, format: 'module'): void
}

/** Tells of each CommonJS module that is loaded, now or later, by `require` or by `import`. */
export function watchCommonJs(
  patches: Patches,
  listener: (file: string, exports: unknown) => void,
): void {
  const tell = (file: string, module: Loaded): void =>
    contain('db', () => listener(file, module.exports))
  // Not `patches.hook`: the app's modules run inside this call, and may set the stack's limit.
  patches.method<Loaded>(Module.prototype, 'load', (original) => {
    return function load(...args) {
      const result = original.apply(this, args)
      if (this.filename) tell(this.filename, this)
      return result
    }
  })
  const cache = (Module as { _cache?: Record<string, Loaded | undefined> })._cache ?? {}
  for (const [file, module] of Object.entries(cache)) {
    if (module?.loaded) tell(file, module)
  }
}

/** Not `require`, which tsx answers with a CommonJS copy that the app does not use. */
function importNow(file: string): unknown {
  if (!process.features.require_module) return undefined
  try {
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
  // One that cannot be loaded is of no use to the app either.
  if (!exports) return import(/* @vite-ignore */ pathToFileURL(file).href).then(receive, () => {})
  receive(exports)
  return undefined
}
