import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

export const LANTERN_VERSION = '0.1.0'

/** Hono exports neither its version nor its manifest. In a bundle it may not be found at all. */
export function honoVersion(): string | null {
  for (const from of [import.meta.url, join(process.cwd(), 'index.js')]) {
    try {
      const main = createRequire(from).resolve('hono')
      const root = main.slice(0, main.search(/[\\/]dist[\\/](cjs[\\/])?index\.js$/))
      return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version
    } catch {
      // Try the next place.
    }
  }
  return null
}
