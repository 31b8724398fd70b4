// Runs the examples as their users do. scripts/screenshots.js uses it too, so it imports no vitest.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const DEMO = ['--import', 'tsx', 'examples/community/main.ts']
const START_MS = 100_000
const ADDRESS = / is at (http:\/\/127\.0\.0\.1:\d+)\n/g

export function scratchFolder(name) {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true })
  const path = mkdtempSync(join(ROOT, '.scratch', `${name}-`))
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 5 }) }
}

export function runNode(args, { cwd = ROOT, env = {} } = {}) {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...process.env, NODE_ENV: undefined, NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text
    })
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
  return {
    ended,
    /** Waits until the program has printed its address that many times. */
    async address(times = 1) {
      // A watcher outlives an app that cannot start, and would be waited for without end.
      const patience = setTimeout(() => child.kill(), START_MS)
      try {
        for (;;) {
          const url = [...output.stdout.matchAll(ADDRESS)][times - 1]?.[1]
          if (url) return url
          const hasEnded = await Promise.race([ended, once(child.stdout, 'data').then(() => false)])
          if (hasEnded) throw new Error(`No address came.\n${output.stdout}${output.stderr}`)
        }
      } finally {
        clearTimeout(patience)
      }
    },
    async stop() {
      child.kill()
      await ended
    },
  }
}

/** The demo on a free port, with a data folder of its own. */
export async function startDemo() {
  const data = scratchFolder('demo')
  const run = (args, env = {}) =>
    runNode([...DEMO, ...args], { env: { COMMUNITY_DATA: data.path, PORT: '0', ...env } })
  const server = run([])
  return {
    url: await server.address(),
    data: data.path,
    /** Runs main.ts again on the same data. */
    run,
    async stop() {
      await server.stop()
      data.remove()
    },
  }
}
