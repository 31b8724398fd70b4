import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { scratchFolder } from '../support/scratch.ts'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

export const fixture = (name) => join(ROOT, 'test/broker/fixtures', name)

export function node(...args) {
  return spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' })
}

/** Runs tsc on one fixture, with the project's settings. */
export function tsc(name, compilerOptions = {}) {
  const project = join(scratchFolder(), 'tsconfig.json')
  const config = { extends: join(ROOT, 'tsconfig.json'), compilerOptions, include: [fixture(name)] }
  writeFileSync(project, JSON.stringify(config))
  return node('node_modules/typescript/bin/tsc', '-p', project, '--pretty', 'false').stdout
}
