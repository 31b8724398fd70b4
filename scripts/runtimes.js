import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { resolve } from 'node:path'

/** `bun` and `deno` on npm each depend on a package with the binary for this platform. */
const BINARIES = {
  bun: { scope: 'test/node_modules/@oven', file: 'bin/bun' },
  deno: { scope: 'test/node_modules/@deno', file: 'deno' },
}

/** Keeps both from contacting their makers. */
export const QUIET = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' }

/**
 * The path of `bun` or `deno`: the one in `BUN_PATH` or `DENO_PATH`, or else the installed one. npm
 * may install several builds, such as for glibc and for musl, so this takes the first that runs.
 */
export function findRuntime(name) {
  const { scope, file } = BINARIES[name]
  const installed = (existsSync(scope) ? readdirSync(scope) : []).map((build) =>
    resolve(scope, build, process.platform === 'win32' ? `${file}.exe` : file),
  )
  const env = { ...process.env, ...QUIET }
  const found =
    process.env[`${name.toUpperCase()}_PATH`] ??
    installed.find((path) => spawnSync(path, ['--version'], { env }).status === 0)
  if (!found) throw new Error(`${name} is not installed. "npm test" installs it.`)
  return found
}
