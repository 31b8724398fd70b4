import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

export const fixture = (name) => join(ROOT, 'test/broker/fixtures', name)

/** A folder inside the checkout, from which packages resolve. */
export function scratch() {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true })
  const dir = mkdtempSync(join(ROOT, '.scratch/broker-'))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}

export function node(...args) {
  return spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' })
}

/** Runs tsc on one fixture, with the project's settings. */
export function tsc(name, compilerOptions = {}) {
  const project = join(scratch(), 'tsconfig.json')
  const config = { extends: join(ROOT, 'tsconfig.json'), compilerOptions, include: [fixture(name)] }
  writeFileSync(project, JSON.stringify(config))
  return node('node_modules/typescript/bin/tsc', '-p', project, '--pretty', 'false').stdout
}
