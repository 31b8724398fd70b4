import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe } from 'vitest'
import { findServer } from '../../scripts/servers.js'
import { freePort } from './free-port.ts'

/** A suite that needs `postgres`, `mariadb` or `redis`. Without it, it is skipped, but not in CI. */
export function describeWith(service, title, body) {
  if (findServer(service) || process.env.CI) return describe(title, body)
  console.warn(`Skipping "${title}": ${service} is not installed.`)
  return describe.skip(`${title} (${service} is not installed)`, body)
}

/** A scratch folder, and the user to run as: the database servers refuse to run as root. */
function workplace(name) {
  const dir = mkdtempSync(join(tmpdir(), `lantern-${name}-`))
  if (process.getuid?.() !== 0) return { dir, options: { cwd: dir } }
  const nobody = 65534
  chownSync(dir, nobody, nobody)
  return { dir, options: { cwd: dir, uid: nobody, gid: nobody } }
}

function prepare(program, args, { options }) {
  const { status, stderr, stdout, error } = spawnSync(program, args, options)
  if (status !== 0) throw new Error(`${program} failed: ${error ?? ''}${stderr}${stdout}`)
}

async function launch(program, args, { dir, options }, ready, stopSignal) {
  const child = spawn(program, args, options)
  const exited = once(child, 'exit')
  let output = ''
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output = (output + chunk).slice(-4000)
        if (ready.test(output)) resolve(undefined)
      })
    }
    exited.then(() => reject(new Error(`${program} stopped: ${output}`)), reject)
  })
  return async () => {
    child.kill(stopSignal)
    await exited
    rmSync(dir, { recursive: true, force: true })
  }
}

function programsOf(service) {
  const programs = findServer(service)
  if (!programs) throw new Error(`${service} is not installed. "npm test" installs it.`)
  return programs
}

export async function startPostgres() {
  const [initdb, postgres] = programsOf('postgres')
  const place = workplace('postgres')
  const port = await freePort()
  const setup = ['-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync']
  prepare(initdb, ['-D', 'data', ...setup], place)
  const args = ['-D', 'data', '-F', '-h', '127.0.0.1', '-p', `${port}`, '-k', '']
  const stop = await launch(postgres, args, place, /ready to accept connections/, 'SIGINT')
  return { port, url: `postgres://postgres@127.0.0.1:${port}/postgres`, stop }
}

export async function startMariadb() {
  const [install, mariadbd] = programsOf('mariadb')
  const place = workplace('mariadb')
  const port = await freePort()
  const common = ['--no-defaults', `--datadir=${place.dir}/data`, '--innodb-log-file-size=8M']
  prepare(install, [...common, '--auth-root-authentication-method=normal'], place)
  const args = [
    ...common,
    '--bind-address=127.0.0.1',
    `--port=${port}`,
    `--socket=${place.dir}/socket`,
    '--character-set-server=utf8mb4',
  ]
  const stop = await launch(mariadbd, args, place, /ready for connections/, 'SIGKILL')
  return { port, url: `mysql://root@127.0.0.1:${port}/test`, stop }
}

/** Pass an earlier `port` to start it again in the same place, empty. */
export async function startRedis(port?) {
  const [redis] = programsOf('redis')
  port ??= await freePort()
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']
  const stop = await launch(redis, args, workplace('redis'), /Ready to accept/, 'SIGTERM')
  return { port, url: `redis://127.0.0.1:${port}`, stop }
}
