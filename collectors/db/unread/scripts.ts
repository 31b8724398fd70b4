import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import { mayRead, loadedScripts as runtimeScripts } from '../../../src/runtime/index.ts'
import { LIBRARIES, type Library, libraryOf } from './libraries.ts'

// What the scripts of this process say about the app's database libraries.

/** The file of every script that is loaded. That is slow to find out, so ask rarely. */
export function loadedScripts(): string[] {
  const files = runtimeScripts().map(({ url }) => url)
  return files.map((file) => (file.startsWith('file:///') ? fileURLToPath(file) : file))
}

/** The text of each of these that is the app's own: no package's, and on the disk. */
function sourcesOf(files: string[]): string[] {
  const own = files.filter((file) => isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file))
  return [...new Set(own.filter(mayRead))].flatMap((file) => {
    try {
      return readFileSync(file, 'utf8')
    } catch {
      return []
    }
  })
}

/** esbuild and Rolldown head each module with its path. */
const MODULE_COMMENT = /^\s*\/\/(?:#region)? (\S*node_modules\/\S+)$/gm

/** The libraries that are bundled into these scripts. */
export function bundledIn(files: string[]): Set<Library> {
  return new Set(
    sourcesOf(files).flatMap((source) => [
      ...LIBRARIES.filter(({ marker }) => marker?.test(source)),
      ...[...source.matchAll(MODULE_COMMENT)].flatMap(([, path]) => libraryOf(`/${path}`) ?? []),
    ]),
  )
}

/** Whether one of the app's scripts imports `recordQuery`, which it may not have called yet. */
export function importsRecordQuery(files: string[]): boolean {
  return sourcesOf(files).some(
    (source) => /['"]hono-lantern['"/]/.test(source) && /\brecord[Q]uery\b/.test(source),
  )
}
