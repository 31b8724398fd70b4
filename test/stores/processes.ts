import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { build } from 'esbuild'
import { onTestFinished } from 'vitest'

/** Bundles fixtures/app.ts into a folder. It starts far sooner than under tsx. */
export async function bundleApp(dir) {
  const outfile = join(dir, 'app.mjs')
  await build({
    entryPoints: [join(import.meta.dirname, 'fixtures/app.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    logLevel: 'error',
    banner: {
      js: `const require = (await import('node:module')).createRequire(import.meta.url)`,
    },
  })
  return outfile
}

/** Runs the bundled app. `prefix` is a command that runs Node. */
export async function startApp(script, settings, { prefix = [], ...options } = {}) {
  const [command, ...args] = [...prefix, process.execPath, script, JSON.stringify(settings)]
  const child = spawn(command, args, options)
  const exited = once(child, 'close').then(([code, signal]) => signal ?? code)
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await exited
  })
  const problems = []
  createInterface(child.stderr).on('line', (line) => problems.push(line))
  const port = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => /^\d+$/.test(line) && resolve(line))
    exited.then(() => reject(new Error(`The app stopped: ${problems.join('\n')}`)))
  })
  const url = `http://127.0.0.1:${port}`
  const api = (path, init?) => fetch(`${url}/_lantern/api/${path}`, init)
  return {
    child,
    exited,
    problems,
    url,
    api,
    /** Gives the id of the request's profile. */
    async visit(path) {
      const response = await fetch(url + path)
      if ((await response.text()) !== 'ok') throw new Error(`${path} gave ${response.status}.`)
      return response.headers.get('x-lantern-profile')
    },
    urls: async () => (await (await api('profiles?limit=1000')).json()).profiles.map((p) => p.url),
    post: (path, body = {}) =>
      api(path, {
        method: 'POST',
        headers: { 'content-type': 'application/json', origin: url },
        body: JSON.stringify(body),
      }),
  }
}
