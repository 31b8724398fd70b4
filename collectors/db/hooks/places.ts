import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { stackFrames } from '../../../src/authoring.ts'

function ancestors(folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestors(parent)]
}

function dependenciesIn(folder: string): string[] {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const { dependencies, devDependencies, optionalDependencies } = manifest
    return Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies })
  } catch {
    return []
  }
}

/** The folders from which the app may import a package. */
export class Places {
  readonly #app = new Set<string>()
  readonly #others = new Set<string>()

  /** Call it from `lantern()`, whose caller is the best sign of where the app is. */
  constructor() {
    const limit = Error.stackTraceLimit
    Reflect.set(Error, 'stackTraceLimit', 30)
    const frames = stackFrames(new Error())
    Reflect.set(Error, 'stackTraceLimit', limit)
    const caller = frames.find(({ user }) => user)?.file
    for (const file of [caller, join(process.cwd(), 'package.json')]) this.#add(this.#app, file)
    for (const file of [process.argv[1], frames[0]?.file]) this.addNear(file)
  }

  /** In a workspace, an ORM is installed beside its driver, and maybe not beside the app. */
  addNear(file: string | undefined): void {
    this.#add(this.#others, file)
  }

  /** The real paths of every copy of a package's file. */
  find(name: string, file: string): Set<string> {
    const folders = [...this.#app, ...this.#others]
    const paths = folders.map((folder) => join(folder, 'node_modules', name, file))
    return new Set(paths.filter((path) => existsSync(path)).map((path) => realpathSync(path)))
  }

  /** Whether the app depends on a package itself, as far as it lists what it depends on. */
  declares(name: string): boolean {
    const names = [...this.#app].flatMap(dependenciesIn)
    return names.length === 0 || names.includes(name)
  }

  #add(folders: Set<string>, file: string | undefined): void {
    if (!file || !isAbsolute(file)) return
    for (const folder of ancestors(dirname(file))) folders.add(folder)
  }
}
