import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** Where a package is installed: among the tests' packages, or else the root's. */
export function packageFolder(name) {
  const folder = ['..', '../..']
    .map((base) => fileURLToPath(new URL(`${base}/node_modules/${name}`, import.meta.url)))
    .find((path) => existsSync(path))
  if (!folder) throw new Error(`${name} is not installed. "npm test" installs it.`)
  return folder
}
