import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { mayRead } from '../../src/runtime/index.ts'

/** The text of each of these that is the app's own: no package's, and on the disk. */
export function sourcesOf(files: string[]): string[] {
  const own = files.filter((file) => isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file))
  return [...new Set(own.filter(mayRead))].flatMap((file) => {
    try {
      return readFileSync(file, 'utf8')
    } catch {
      return []
    }
  })
}
