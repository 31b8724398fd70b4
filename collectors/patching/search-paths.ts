import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { callSite, framesBelow, pathOf } from '../../src/authoring/internal.ts'
import { mayRead } from '../../src/runtime/index.ts'

function ancestors(folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestors(parent)]
}

const foldersAbove = (file: string | undefined): string[] =>
  file && isAbsolute(file) ? ancestors(dirname(file)).filter(mayRead) : []

const FOR_RUNNING = ['dependencies', 'optionalDependencies']
const FOR_DEVELOPMENT = ['devDependencies']
/** pnpm links into the second every package of a workspace, whichever member depends on it. */
const PACKAGE_FOLDERS = ['node_modules', 'node_modules/.pnpm/node_modules']

function dependenciesIn(folder: string, fields: string[]): string[] {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    return fields.flatMap((field) => Object.keys(manifest[field] ?? {}))
  } catch {
    return []
  }
}

/** Where this code is. In a CommonJS bundle, `import.meta.url` would not tell. */
function ownFile(): string | undefined {
  const script = framesBelow(framesBelow, 1)[0]?.getFileName()
  return script ? pathOf(script) : undefined
}

/** The folders from which the app may import a package. */
export class SearchPaths {
  /** The script that was started, and the one that called `lantern()`. */
  readonly scripts: string[]
  readonly #app: Set<string>
  readonly #searched = new Set<string>()
  /** Those of the searched folders' package folders that exist, which are few. */
  readonly #packageFolders: string[] = []

  /** Call it from `lantern()`, whose caller is the best sign of where the app is. */
  constructor() {
    const caller = callSite()?.file
    const own = ownFile()
    this.scripts = [process.argv[1], caller, own].flatMap((file) => file ?? [])
    const inApp = [caller, join(process.cwd(), 'package.json')]
    this.#app = new Set(inApp.flatMap(foldersAbove))
    for (const file of [...inApp, process.argv[1], own]) this.addNear(file)
  }

  /** In a workspace, an ORM is installed beside its driver, and maybe not beside the app. */
  addNear(file: string | undefined): void {
    for (const folder of foldersAbove(file)) {
      if (this.#searched.has(folder)) continue
      this.#searched.add(folder)
      const paths = PACKAGE_FOLDERS.map((packages) => join(folder, packages))
      this.#packageFolders.push(...paths.filter((path) => existsSync(path)))
    }
  }

  /** The real paths of every copy of a package's file. */
  find(name: string, file: string): Set<string> {
    const paths = this.#packageFolders.map((folder) => join(folder, name, file))
    return new Set(paths.filter((path) => existsSync(path)).map((path) => realpathSync(path)))
  }

  /** Whether a package is installed. */
  has(name: string): boolean {
    return this.find(name, 'package.json').size > 0
  }

  /** Whether the app depends on a package itself, as far as it lists what it depends on. */
  declares(name: string): boolean {
    const names = this.#listed([...FOR_RUNNING, ...FOR_DEVELOPMENT])
    return names.length === 0 || names.includes(name)
  }

  /** Whether the app lists a package, and only among its `devDependencies`. */
  isForDevelopment(name: string): boolean {
    return this.#listed(FOR_DEVELOPMENT).includes(name) && !this.#listed(FOR_RUNNING).includes(name)
  }

  #listed(fields: string[]): string[] {
    return [...this.#app].flatMap((folder) => dependenciesIn(folder, fields))
  }
}
