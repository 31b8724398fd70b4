import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { buildServer } from '../../scripts/build-server.js'
import { buildWorker } from '../../scripts/build-worker.js'
import { sourcesFingerprint } from '../../scripts/ensure-ui.js'
import { packageFolder } from '../support/packages.ts'

const BUILDS = '.scratch/packages'
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'))

/** The package as it is published, less its types. It is built once for all of these test files. */
async function builtPackage() {
  const name = sourcesFingerprint()
  const folder = join(BUILDS, name)
  if (existsSync(folder)) return folder
  mkdirSync(BUILDS, { recursive: true })
  for (const old of readdirSync(BUILDS).filter((each) => !each.startsWith(name))) {
    rmSync(join(BUILDS, old), { recursive: true, force: true })
  }
  const draft = mkdtempSync(`${folder}-`)
  const dist = join(draft, 'dist')
  await buildServer(dist)
  await buildWorker(join(dist, 'worker'))
  for (const file of ['package.json', 'dist/ui-assets.js']) cpSync(file, join(draft, file))
  // Another test file may have built it meanwhile.
  if (existsSync(folder)) rmSync(draft, { recursive: true })
  else renameSync(draft, folder)
  return folder
}

/**
 * A project outside the checkout for this file's tests. It has the files of ./fixtures, the built
 * package, Hono, and `packages`.
 */
export function useProject(packages = []) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lantern-runtime-')))
  beforeAll(async () => {
    cpSync('test/runtimes/fixtures', folder, { recursive: true })
    cpSync(await builtPackage(), join(folder, 'node_modules/hono-lantern'), { recursive: true })
    for (const name of ['hono', ...Object.keys(dependencies), ...packages]) {
      const link = join(folder, 'node_modules', name)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(realpathSync(packageFolder(name)), link, 'junction')
    }
    const listed = ['hono', 'hono-lantern', ...packages].map((name) => [name, '*'])
    const manifest = { type: 'module', dependencies: Object.fromEntries(listed) }
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  })
  afterAll(() => rmSync(folder, { recursive: true, force: true }))

  /** The call site of the line of a fixture that ends in `// @name`. */
  function site(file, name) {
    const lines = readFileSync(join(folder, file), 'utf8').split('\n')
    const line = lines.findIndex((text) => text.endsWith(`// @${name}`)) + 1
    if (line === 0) throw new Error(`No line of ${file} is marked @${name}.`)
    return { file: join(folder, file), line }
  }

  return { folder, site }
}
