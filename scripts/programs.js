import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, resolve } from 'node:path'

/** The full path of the first of these programs that exists on PATH or in `folders`. */
export function findProgram(names, folders = []) {
  const places = [...(process.env.PATH ?? '').split(delimiter), ...folders]
  return names
    .flatMap((name) =>
      places.flatMap((place) => [resolve(place, name), resolve(place, `${name}.exe`)]),
    )
    .find((path) => existsSync(path))
}

/** Runs a command with its output shown, and says whether it succeeded. */
export function run(command, args, env = {}) {
  const { status } = spawnSync(command, args, {
    stdio: 'inherit',
    env: { ...process.env, ...env },
    shell: process.platform === 'win32',
  })
  return status === 0
}

/** Installs Debian packages where that needs no password, and says whether it did. */
export function installSystemPackages(packages) {
  if (!findProgram(['apt-get'])) return false
  const isRoot = process.getuid?.() === 0
  if (!isRoot && spawnSync('sudo', ['-n', 'true']).status !== 0) return false
  console.log(`Installing ${packages.join(', ')} with apt-get.`)
  const apt = (...args) => {
    const line = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args]
    return isRoot ? run(line[0], line.slice(1)) : run('sudo', ['-n', ...line])
  }
  apt('update')
  return apt('install', '-y', '--no-install-recommends', ...packages)
}
