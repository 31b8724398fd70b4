import { messageOf } from '../../../src/authoring/internal.ts'
import { announcesLoads, loadedModule, watchCommonJs } from '../../patching/module-loader.ts'
import { SearchPaths } from '../../patching/search-paths.ts'
import { hookBunSql } from '../drivers/bun-sql.ts'
import { hookBunSqlite } from '../drivers/bun-sqlite.ts'
import { hookD1 } from '../drivers/d1.ts'
import { hookNodeSqlite } from '../drivers/node-sqlite.ts'
import { DriverPatches } from '../hooks/driver-patches.ts'
import { importModule } from '../packages/import-module.ts'
import { UnreadLibraries } from '../unread/unread-libraries.ts'
import { KNOWN_MODULES, type KnownModule, type Trigger } from './modules.ts'

const PACKAGES = 'node_modules'
/** Without a node_modules folder, Deno keeps a package in `npm/<registry>/<name>/<version>/`. */
const IN_DENO_CACHE = /\/npm\/[^/]+\/((?:@[^/]+\/)?[^/]+)\/\d+\.\d+\.\d+[^/]*\//
const BY_FILE = new Map(KNOWN_MODULES.map((known) => [`${known.package}/${known.cjs}`, known]))

/**
 * Finds the drivers and ORMs that the app uses. A CommonJS module is hooked as it loads, and is
 * never loaded for that. An ES module has to be imported to be reached, so that waits for a trigger.
 */
export class Discovery {
  readonly patches = new DriverPatches()
  readonly #searchPaths = new SearchPaths()
  readonly unread = new UnreadLibraries(this.#searchPaths)
  /** How many ES modules are still being imported. */
  importing = 0
  readonly #triggers = new Set<Trigger>()
  readonly #wanted: KnownModule[] = []
  readonly #asked = new Set<KnownModule>()
  /** The installed files that are yet to load, on a runtime that will not say when they do. */
  readonly #unseen = new Set<string>()
  readonly #stopWatching: () => void
  #starting = true

  constructor() {
    this.#stopWatching = watchCommonJs('db', (file, exports) => this.#loaded(file, exports))
    if (!announcesLoads()) {
      for (const { package: name, cjs } of KNOWN_MODULES) {
        for (const file of cjs ? this.#searchPaths.find(name, cjs) : []) this.#unseen.add(file)
      }
    }
    this.guarded('bun:sqlite', () => hookBunSqlite(this.patches) && this.trigger('sqlite'))
    this.guarded('Bun SQL', () => {
      if (!hookBunSql(this.patches)) return
      this.trigger('postgres')
      this.trigger('mysql')
    })
    this.guarded('node:sqlite', () => hookNodeSqlite(this.patches) && this.trigger('sqlite'))
    this.guarded('D1', () => hookD1(this.patches))
    this.trigger('declared')
    this.trigger('installed')
    this.#starting = false
    // The app's modules are still being evaluated, and an import now could change their order.
    setImmediate(() => this.importWanted()).unref()
  }

  trigger(trigger: Trigger): void {
    if (this.#triggers.has(trigger)) return
    this.#triggers.add(trigger)
    for (const known of KNOWN_MODULES) {
      if (!known.esm?.on.includes(trigger) || this.#asked.has(known)) continue
      this.#asked.add(known)
      if (trigger !== 'declared' || this.#searchPaths.declares(known.package))
        this.#wanted.push(known)
    }
    // After the import that gave the trigger, and before the code that awaits it.
    if (!this.#starting) queueMicrotask(() => this.importWanted())
  }

  importWanted(): void {
    for (const file of this.#unseen) {
      const module = loadedModule(file)
      if (module && this.#unseen.delete(file)) this.#loaded(file, module.exports)
    }
    while (this.#wanted.length > 0) {
      const known = this.#wanted.shift() as KnownModule
      this.guarded(known.package, () => {
        for (const file of this.#searchPaths.find(known.package, known.esm?.file ?? '')) {
          const later = importModule(file, (exports) => this.#hook(known, exports))
          if (later) this.importing++
          later?.then(() => this.importing--)
        }
      })
    }
  }

  /** If hooking fails, as it may with a new version, the library is listed as unread. */
  guarded(name: string, hook: () => unknown): void {
    try {
      hook()
    } catch (fault) {
      this.unread.failed(name, messageOf(fault))
    }
  }

  stop(): void {
    this.#wanted.length = 0
    this.#stopWatching()
    this.patches.undo()
  }

  #loaded(file: string, exports: unknown): void {
    this.unread.loaded(file)
    const path = file.replaceAll('\\', '/').replace(IN_DENO_CACHE, `/${PACKAGES}/$1/`)
    const known = BY_FILE.get(path.slice(path.lastIndexOf(PACKAGES) + PACKAGES.length + 1))
    if (!known) return
    this.#searchPaths.addNear(file)
    this.#hook(known, exports)
  }

  #hook(known: KnownModule, exports: unknown): void {
    this.guarded(known.package, () => {
      const found = known.export ? Object(exports)[known.export] : exports
      const prototype = typeof found === 'function' ? found.prototype : undefined
      if (prototype) known.hook?.(this.patches, prototype, exports)
      if (known.sends && prototype?.[known.sends]) this.unread.hooked(known.package)
      if (known.fires) this.trigger(known.fires)
    })
  }
}
