import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { QUIET } from '../../scripts/runtimes.js'
import { clientOf } from '../support/serve.ts'

const { NODE_ENV, ...inherited } = process.env
export const ENV = { ...inherited, ...QUIET }

/** Runs a command that prints `listening on <port>`, and gives a client of that server. */
async function start(project, [program, ...args], env) {
  const child = spawn(program, args, { cwd: project.folder, env: { ...ENV, ...env } })
  const exited = once(child, 'exit').then(([code]) => code)
  let output = ''
  const port = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const found = /listening on (\d+)\n/.exec(output)
        if (found) resolve(Number(found[1]))
      })
    }
    exited.then(() => reject(new Error(`${program} stopped:\n${output}`)), reject)
  })
  const stop = () => child.kill(env.STOP_SIGNAL ?? 'SIGKILL') && exited
  return { ...clientOf(port), output: () => output, exited, stop }
}

/** A server that runs until the current test ends. */
export async function startServer(project, command, env = {}) {
  const server = await start(project, command, env)
  onTestFinished(server.stop)
  return server
}

/** A server for all tests of the current suite. `env` may be a function. */
export function useServer(project, command, env = {}) {
  const server = {}
  beforeAll(async () => {
    Object.assign(server, await start(project, command, typeof env === 'function' ? env() : env))
  })
  afterAll(() => server.stop?.())
  return server
}
