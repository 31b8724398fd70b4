import Module from 'node:module'
import { contain, processWide } from '../../src/authoring/internal.ts'

// Node has no public way to hear of a module being loaded, so this wraps its private loader.

interface CommonJsModule {
  filename: string | null
  exports: unknown
  loaded: boolean
}

type Load = (this: CommonJsModule, ...args: unknown[]) => unknown
type Listener = (file: string, exports: unknown) => void

interface LoaderHook {
  listeners: Set<Listener>
  /** Present while our wrapper is in place. */
  patch?: { original: Load; wrapper: Load } | undefined
}

const loader = Module as unknown as {
  prototype: { load?: Load }
  _cache?: Record<string, CommonJsModule | undefined>
}

/** One wrapper serves every collector, and every copy of this file that a reload evaluates. */
const hook = processWide<LoaderHook>('module-loader', () => ({ listeners: new Set() }))

function install(): void {
  const original = loader.prototype?.load
  if (hook.patch || typeof original !== 'function') return
  const wrapper: Load = function load(...args) {
    const result = original.apply(this, args)
    if (this.filename) for (const listener of hook.listeners) listener(this.filename, this.exports)
    return result
  }
  Object.defineProperty(wrapper, 'length', { value: original.length })
  if (Reflect.set(loader.prototype, 'load', wrapper)) hook.patch = { original, wrapper }
}

/** If another library has wrapped ours since, ours stays, and serves the next listener. */
function uninstall(): void {
  if (!hook.patch || loader.prototype.load !== hook.patch.wrapper) return
  if (Reflect.set(loader.prototype, 'load', hook.patch.original)) hook.patch = undefined
}

/**
 * Calls `listener` for each CommonJS module that is loaded, now or later, by `require` or by
 * `import`, until the returned function is called. What it throws is reported as the collector's
 * fault, and the app still gets its module.
 */
export function watchCommonJs(collector: string, listener: Listener): () => void {
  const notify: Listener = (file, exports) => contain(collector, () => listener(file, exports))
  hook.listeners.add(notify)
  install()
  for (const [file, module] of Object.entries(loader._cache ?? {})) {
    if (module?.loaded) contain(collector, () => listener(file, module.exports))
  }
  return () => {
    hook.listeners.delete(notify)
    if (hook.listeners.size === 0) uninstall()
  }
}

/** False on Bun, where `watchCommonJs` hears only of the modules that are loaded already. */
export const announcesLoads = (): boolean => typeof loader.prototype?.load === 'function'

export function loadedModule(file: string): { exports: unknown } | undefined {
  const module = loader._cache?.[file]
  return module?.loaded ? module : undefined
}
