import { messageOf, warnOnce } from '../../src/authoring/internal.ts'
import { hookKv } from '../bindings/kv.ts'
import { announcesLoads, loadedModule, watchCommonJs } from '../patching/module-loader.ts'
import { sourcesOf } from '../patching/own-sources.ts'
import { Patches } from '../patching/patches.ts'
import { SearchPaths } from '../patching/search-paths.ts'
import { hookBunRedis } from './clients/bun.ts'
import { hookIoredis } from './clients/ioredis.ts'
import { recordKvCall } from './clients/kv.ts'
import { hookCommandQueue, hookNodeRedis, hookPool } from './clients/node-redis.ts'
import type { UnreadClient } from './data.ts'

interface KnownFile {
  library: keyof typeof MARKERS
  package: string
  file: string
  /** Returns whether this version is one that can be read. */
  hook(patches: Patches, exports: unknown): boolean
}

/**
 * A message of each library's own, which survives in a minified bundle. Each has a `\s`
 * in it, so that it does not match itself where Lantern is in the bundle too.
 */
const MARKERS = {
  ioredis: /only subscriber\scommands may be used/,
  redis: /["'`]Disconnects\sclient/,
}

const nodeRedis = (file: string, hook: KnownFile['hook'], name = '@redis/client'): KnownFile => ({
  library: 'redis',
  package: name,
  file: `dist/lib/client/${file}.js`,
  hook,
})

const FILES: KnownFile[] = [
  { library: 'ioredis', package: 'ioredis', file: 'built/index.js', hook: hookIoredis },
  nodeRedis('index', hookNodeRedis),
  nodeRedis('commands-queue', hookCommandQueue),
  nodeRedis('pool', hookPool),
  // Where node-redis 4.0 and 3 keep their clients.
  nodeRedis('index', () => false, '@node-redis/client'),
  { library: 'redis', package: 'redis', file: 'index.js', hook: () => false },
]

/** An alias such as `ioredis6` may add digits to a package's name, and Deno's cache adds a version. */
const IN_PACKAGE =
  /\/(?:node_modules|npm\/[^/]+)\/(ioredis|redis|@(?:node-)?redis\/client)\d*(?:\/\d+\.\d[^/]*)?\/((?:built|dist\/lib\/client)\/[\w-]+\.js|index\.js)$/

/** Finds the app's clients. They are CommonJS, so each is hooked as it loads, and never loaded for that. */
export class Discovery {
  readonly #patches = new Patches()
  readonly #searchPaths = new SearchPaths()
  readonly #unread: UnreadClient[] = []
  readonly #stopWatching: () => void
  /** The installed files that are yet to load, on a runtime that will not say when they do. */
  #unseen: Set<string> | undefined
  #hasSearchedBundle = false

  constructor() {
    this.#stopWatching = watchCommonJs('cache', (file, exports) => this.#loaded(file, exports))
    this.#attempt("Bun's Redis client", () => hookBunRedis(this.#patches))
    this.#attempt('Workers KV', () => hookKv('cache', this.#patches, recordKvCall))
  }

  /** Call it as a request starts. */
  hookLateModules(): void {
    if (announcesLoads()) return
    this.#unseen ??= new Set(
      FILES.flatMap((it) => [...this.#searchPaths.find(it.package, it.file)]),
    )
    for (const file of this.#unseen) {
      const module = loadedModule(file)
      if (module && this.#unseen.delete(file)) this.#loaded(file, module.exports)
    }
  }

  /** The clients that the app uses and whose commands no hook sees. */
  unread(): UnreadClient[] {
    if (this.#hasSearchedBundle) return this.#unread
    this.#hasSearchedBundle = true
    const sources = sourcesOf(this.#searchPaths.scripts)
    for (const [library, marker] of Object.entries(MARKERS)) {
      if (!sources.some((source) => marker.test(source))) continue
      const message = `${library} is bundled into the app, where Lantern cannot see its commands. Mark it as external in development.`
      this.#miss(library, message)
    }
    return this.#unread
  }

  stop(): void {
    this.#stopWatching()
    this.#patches.undo()
  }

  #loaded(file: string, exports: unknown): void {
    const [, name, inside] =
      (file.includes('redis') && IN_PACKAGE.exec(file.replaceAll('\\', '/'))) || []
    const known = name && FILES.find((it) => it.package === name && it.file === inside)
    if (!known) return
    const { library } = known
    this.#attempt(library, () => {
      if (known.hook(this.#patches, exports)) return
      const message = `Lantern cannot see the commands of this version of ${library}. Use version 5 or 6.`
      this.#miss(library, message)
    })
  }

  #attempt(library: string, hook: () => void): void {
    try {
      hook()
    } catch (fault) {
      const message = `Lantern could not hook ${library}, so its commands may be missing: ${messageOf(fault)}`
      this.#miss(library, message)
    }
  }

  #miss(library: string, message: string): void {
    if (this.#unread.some((it) => it.library === library)) return
    this.#unread.push({ library, message })
    warnOnce(message)
  }
}
