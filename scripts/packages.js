import { spawnSync } from 'node:child_process'
import { existsSync, statSync } from 'node:fs'
import { run } from './programs.js'

/** Installs a folder's locked packages if they are missing or stale. It imports none of them. */
export function ensurePackages(folder = '.') {
  const installed = `${folder}/node_modules/.package-lock.json`
  const locked = `${folder}/package-lock.json`
  if (existsSync(installed) && statSync(installed).mtimeMs >= statSync(locked).mtimeMs) return
  console.log('Installing packages.')
  // Only better-sqlite3 needs its script, which may compile for minutes, and only the tests use it.
  if (!run('npm', ['ci', '--ignore-scripts', '--prefix', folder])) process.exit(1)
}

export function ensureSqlite() {
  if (spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"]).status === 0)
    return
  console.log('Building better-sqlite3, which can take two minutes.')
  if (!run('npm', ['rebuild', 'better-sqlite3'])) process.exit(1)
}
