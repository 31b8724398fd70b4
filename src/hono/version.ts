import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { honoFolder } from './copies.ts'

/** Hono exports neither its version nor its manifest. */
export function honoVersion(): string | null {
  try {
    const folder = honoFolder()
    return folder ? JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version : null
  } catch {
    return null
  }
}

/** What to say of a version that is too old. Bun installs one without a word about peers. */
export function versionAdvice(version: string | null): string | undefined {
  if (!version || !/^([0-3]|4\.[0-7])\./.test(version)) return undefined
  return `It needs Hono 4.8 or later, and the app has ${version}. Handlers may lack their times and lines.`
}
