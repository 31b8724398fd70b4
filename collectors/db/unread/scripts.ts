import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import { loadedScripts as runtimeScripts } from '../../../src/runtime/index.ts'
import { sourcesOf } from '../../patching/own-sources.ts'
import { LIBRARIES, type Library, libraryOf } from './libraries.ts'

// What the scripts of this process say about the app's database libraries.

/** The file of every script that is loaded. That is slow to find out, so ask rarely. */
export function loadedScripts(): string[] {
  const files = runtimeScripts().map(({ url }) => url)
  return files.map((file) => (file.startsWith('file:///') ? fileURLToPath(file) : file))
}

/**
 * The libraries that Vite has evaluated itself, and whose copy no hook can reach. Such a script is
 * known by a plain path, where one that Node has loaded has a `file:` URL.
 */
export function inlinedByVite(): Library[] {
  return runtimeScripts().flatMap(({ url }) => (isAbsolute(url) && libraryOf(url)) || [])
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

const FROM_LANTERN = /(?:^|;)[^'"`\n]{0,500}\b(?:from|require\(|import\()\s*['"]hono-lantern['"/]/m

/** Whether one of the app's scripts imports `recordQuery`, which it may not have called yet. */
export function importsRecordQuery(files: string[]): boolean {
  // Lantern's own UI has both words in its text, and is not under node_modules when it is linked.
  return sourcesOf(files).some(
    (source) => /\brecord[Q]uery\b/.test(source) && FROM_LANTERN.test(source),
  )
}
