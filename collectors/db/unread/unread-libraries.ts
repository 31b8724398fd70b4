import { warnOnce } from '../../../src/authoring/internal.ts'
import type { SearchPaths } from '../../patching/search-paths.ts'
import type { UnreadLibrary } from '../data.ts'
import { LIBRARIES, type Library, libraryOf } from './libraries.ts'
import { bundledIn, importsRecordQuery, inlinedByVite, loadedScripts } from './scripts.ts'

/** ES modules are looked for at the 1st, 10th and 100th profile: an app may import one late. */
const SEARCH_AT = [1, 10, 100]

/** Finds the database libraries that the app uses and whose statements no hook sees. */
export class UnreadLibraries {
  readonly #searchPaths: SearchPaths
  readonly #loaded = new Set<Library>()
  readonly #inlined = new Set<Library>()
  readonly #hooked = new Set<string>()
  readonly #watched = new Set<string>()
  readonly #faults = new Map<string, string>()
  readonly #warned = new Set<string>()
  #bundled: Set<Library> | undefined
  #recordsItself: boolean | undefined
  #profiles = 0
  #list: UnreadLibrary[] | undefined

  constructor(searchPaths: SearchPaths) {
    this.#searchPaths = searchPaths
  }

  loaded(file: string): void {
    const library = libraryOf(file)
    if (library) this.#add(this.#loaded, library)
  }

  hooked(name: string): void {
    this.#add(this.#hooked, name)
  }

  /** A client of this driver was given to `watchDatabase`. */
  watched(name: string): void {
    this.#add(this.#watched, name)
  }

  failed(name: string, message: string): void {
    this.#faults.set(name, message)
    this.#list = undefined
  }

  /** The app reports statements with `recordQuery`, so it has done what it would be told to. */
  recorded(): void {
    if (!this.#recordsItself) this.#list = undefined
    this.#recordsItself = true
  }

  /** For a profile. Each library also gets one line in the log. */
  list(): UnreadLibrary[] {
    if (SEARCH_AT.includes(++this.#profiles)) this.#search()
    this.#list ??= this.#describe()
    return this.#list
  }

  #add<T>(set: Set<T>, item: T): void {
    if (!set.has(item)) this.#list = undefined
    set.add(item)
  }

  #search(): void {
    const mayBeInUse = (library: Library): boolean =>
      !this.#loaded.has(library) &&
      !this.#hooked.has(library.package) &&
      this.#searchPaths.has(library.package) &&
      !this.#searchPaths.isForDevelopment(library.package) &&
      !this.#isCovered(library)
    if (LIBRARIES.some(mayBeInUse)) for (const file of loadedScripts()) this.loaded(file)
    const mayBeInlined = ({ supported, package: name }: Library): boolean =>
      !!supported && this.#searchPaths.has(name)
    if (this.#searchPaths.has('vite') && LIBRARIES.some(mayBeInlined)) {
      for (const library of inlinedByVite()) this.#add(this.#inlined, library)
    }
  }

  #isCovered({ package: name, like, unless }: Library): boolean {
    return (
      this.#watched.has(like ?? name) || !!unless?.some((other) => this.#searchPaths.has(other))
    )
  }

  #describe(): UnreadLibrary[] {
    const list = [...this.#faults].map(([library, fault]) => ({
      library,
      message: `Lantern could not hook ${library}, so queries or their lines may be missing: ${fault}`,
    }))
    for (const library of LIBRARIES) {
      const message = !this.#faults.has(library.package) && this.#messageFor(library)
      if (message) list.push({ library: library.package, message })
    }
    for (const { library, message } of list) {
      if (!this.#warned.has(library)) warnOnce(message)
      this.#warned.add(library)
    }
    return list
  }

  #messageFor(library: Library): string | undefined {
    this.#bundled ??= bundledIn(this.#searchPaths.scripts)
    const { package: name, supported, advice } = library
    if (supported && this.#inlined.has(library) && !this.#isCovered(library)) {
      return `Vite runs its own copy of ${name}, where Lantern cannot find it. Add '${name}' to ssr.external in the Vite config, or pass its client to watchDatabase().`
    }
    const bundled = this.#bundled.has(library)
    const unhooked = this.#loaded.has(library) && !this.#hooked.has(name)
    if (!(bundled || unhooked) || this.#isCovered(library)) return undefined
    if (bundled && supported) {
      return `${name} is bundled into the app, where Lantern cannot find it. Pass its client to watchDatabase().`
    }
    this.#recordsItself ??= importsRecordQuery(loadedScripts())
    if (this.#recordsItself) return undefined
    return supported
      ? `Lantern could not hook this copy of ${name}. Pass its client to watchDatabase(), or report each query with recordQuery().`
      : `Lantern cannot read the queries of ${name}. ${advice ?? 'Report each one with recordQuery().'}`
  }
}
