import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { honoFolder } from '../../src/hono/copies.ts'

export const LANTERN_VERSION = '0.1.0'

/** Hono exports neither its version nor its manifest. */
export function honoVersion(): string | null {
  try {
    const folder = honoFolder()
    return folder ? JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version : null
  } catch {
    return null
  }
}
