import { messageOf } from '../../../src/profiler/log.ts'
import { hookNodeSqlite } from '../drivers/node-sqlite.ts'
import { Patches } from '../hooks/driver-patches.ts'
import { importModule, watchCommonJs } from '../packages/import-module.ts'
import { Places } from '../packages/search-paths.ts'
import { UnreadLibraries } from '../unread/unread-libraries.ts'
import { type Cue, KNOWN_MODULES, type KnownModule } from './modules.ts'

const PACKAGES = 'node_modules'
const BY_FILE = new Map(KNOWN_MODULES.map((known) => [`${known.package}/${known.cjs}`, known]))

/**
 * Finds the drivers and ORMs that the app uses. A CommonJS module is hooked as it loads, and is
 * never loaded for that. An ES module has to be imported to be reached, so that waits for a cue.
 */
export class Discovery {
  readonly patches = new Patches()
  readonly #places = new Places()
  readonly unread = new UnreadLibraries(this.#places)
  /** The ES modules that are on their way. */
  importing = 0
  readonly #cues = new Set<Cue>()
  readonly #wanted: KnownModule[] = []
  readonly #asked = new Set<KnownModule>()
  #starting = true

  constructor() {
    watchCommonJs(this.patches, (file, exports) => {
      this.unread.loaded(file)
      const inPackage = file.slice(file.lastIndexOf(PACKAGES) + PACKAGES.length + 1)
      const known = BY_FILE.get(inPackage.replaceAll('\\', '/'))
      if (!known) return
      this.#places.addNear(file)
      this.#hook(known, exports)
    })
    this.guarded('node:sqlite', () => hookNodeSqlite(this.patches) && this.cue('sqlite'))
    this.cue('declared')
    this.cue('installed')
    this.#starting = false
    // Not now: the app's own modules are still being evaluated, and their order is its own.
    setImmediate(() => this.importWanted()).unref()
  }

  cue(cue: Cue): void {
    if (this.#cues.has(cue)) return
    this.#cues.add(cue)
    for (const known of KNOWN_MODULES) {
      if (!known.esm?.on.includes(cue) || this.#asked.has(known)) continue
      this.#asked.add(known)
      if (cue !== 'declared' || this.#places.declares(known.package)) this.#wanted.push(known)
    }
    // After the import that gave the cue, and before the code that awaits it.
    if (!this.#starting) queueMicrotask(() => this.importWanted())
  }

  importWanted(): void {
    while (this.#wanted.length > 0) {
      const known = this.#wanted.shift() as KnownModule
      this.guarded(known.package, () => {
        for (const file of this.#places.find(known.package, known.esm?.file ?? '')) {
          const later = importModule(file, (exports) => this.#hook(known, exports))
          if (later) this.importing++
          later?.then(() => this.importing--)
        }
      })
    }
  }

  /** A version that is not as expected must not stop the app. */
  guarded(name: string, hook: () => unknown): void {
    try {
      hook()
    } catch (fault) {
      this.unread.failed(name, messageOf(fault))
    }
  }

  stop(): void {
    this.#wanted.length = 0
    this.patches.undo()
  }

  #hook(known: KnownModule, exports: unknown): void {
    this.guarded(known.package, () => {
      const found = known.export ? Object(exports)[known.export] : exports
      const prototype = typeof found === 'function' ? found.prototype : undefined
      if (prototype) known.hook?.(this.patches, prototype, exports)
      if (known.sends && prototype?.[known.sends]) this.unread.hooked(known.package)
      if (known.gives) this.cue(known.gives)
    })
  }
}
