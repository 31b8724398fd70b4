import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, lstatSync, readFileSync } from 'node:fs'
import { run } from './programs.js'

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages

function isInstalled(folder) {
  const record = `${folder}/node_modules/.package-lock.json`
  if (!existsSync(record)) return false
  // A linked node_modules belongs to another checkout, and `npm ci` would empty it.
  if (lstatSync(`${folder}/node_modules`).isSymbolicLink()) return true
  const installed = packagesIn(record)
  return Object.entries(packagesIn(`${folder}/package-lock.json`)).every(
    ([path, { version, optional }]) =>
      path in installed ? installed[path].version === version : path === '' || optional,
  )
}

/** Installs a folder's locked packages if they are missing or stale. It imports none of them. */
export function ensurePackages(folder = '.') {
  if (isInstalled(folder)) return
  console.log('Installing packages.')
  // Only better-sqlite3 needs its install script, and `ensureTestPackages` runs that.
  if (!run('npm', ['ci', '--ignore-scripts', '--prefix', folder])) process.exit(1)
}

/** The packages are in place when this returns, and better-sqlite3 is compiled when it settles. */
export async function ensureTestPackages() {
  ensurePackages()
  ensurePackages('test')
  const probe = ['-e', "require('better-sqlite3')(':memory:')"]
  if (spawnSync(process.execPath, probe, { cwd: 'test' }).status === 0) return
  console.log('Building better-sqlite3, which can take two minutes.')
  const compiler = spawn('npm', ['rebuild', 'better-sqlite3', '--prefix', 'test'], {
    stdio: 'inherit',
    shell: process.platform === 'win32',
  })
  const [code] = await once(compiler, 'exit')
  if (code !== 0) process.exit(1)
}
