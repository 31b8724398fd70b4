import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** The UI may import from the server's folders, so those count too. */
const FOLDERS = ['ui', 'src', 'collectors', 'scripts']
const FILES = ['package.json', 'package-lock.json', 'tsconfig.json']
const OUTPUT = 'dist/ui-assets.js'
const STAMP = '.scratch/ui-build'

/** Changes when one of the files does, going by their sizes and modification times. */
function fingerprint(paths) {
  const hash = createHash('sha1')
  for (const path of paths) {
    const stats = statSync(path, { throwIfNoEntry: false })
    hash.update(`${path} ${stats?.size} ${stats?.mtimeMs}\n`)
  }
  return hash.digest('hex')
}

/** Changes when anything that a build reads does. */
export function sourcesFingerprint() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  )
  return fingerprint([...sources, ...FILES])
}

/** Builds the UI, unless it is built with these options and none of its sources has changed. */
export async function ensureUi(options = {}) {
  const inputs = sourcesFingerprint()
  const stamp = () => JSON.stringify({ options, inputs, output: fingerprint([OUTPUT]) })
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp()) return
  const { buildUi } = await import('./build-ui.js')
  await buildUi(options)
  mkdirSync('.scratch', { recursive: true })
  writeFileSync(STAMP, stamp())
}
