import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { onTestFinished } from 'vitest'

/** A folder inside the checkout, so that its files resolve packages. `when` removes it. */
export function scratchFolder(when = onTestFinished) {
  mkdirSync('.scratch', { recursive: true })
  const dir = resolve(mkdtempSync('.scratch/test-'))
  when(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}
