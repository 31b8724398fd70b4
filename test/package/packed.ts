import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { QUIET } from '../../scripts/runtimes.js'

const SOURCES = `src collectors ui scripts package.json package-lock.json tsconfig.json
  tsconfig.build.json README.md LICENSE .gitignore .npmrc`.split(/\s+/)
// As in a user's shell, whatever has started the tests.
const { NODE_ENV, npm_execpath, npm_config_user_agent, ...inherited } = process.env
const env = { ...inherited, ...QUIET }

export const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env }).catch(({ stdout, message }) => {
    throw new Error(`${message}\n${stdout}`)
  })

const versionOf = (name) =>
  `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`

/** What the README's example needs beside Lantern. */
export const PEERS = ['hono', '@hono/node-server'].map(versionOf)

/** Copies what the package is made from. */
export function copySources(folder) {
  for (const part of SOURCES) cpSync(part, join(folder, part), { recursive: true })
}

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(resolve(target), path, 'junction')
}

/** Packs Lantern, and installs it with Hono in the folder `app`, before this file's tests. */
export function usePackedPackage() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'lantern-install-')))
  const app = join(root, 'app')
  const tarball = () =>
    join(
      root,
      readdirSync(root).find((name) => name.endsWith('.tgz')),
    )

  // It is packed from a copy, since packing builds, and other tests are using this checkout's build.
  beforeAll(async () => {
    const source = join(root, 'source')
    copySources(source)
    link('node_modules', join(source, 'node_modules'))
    await run(source, 'npm', 'pack', '--pack-destination', root)
    mkdirSync(app)
    writeFileSync(join(app, 'package.json'), '{ "type": "module" }')
    await run(app, 'npm', 'install', '--prefer-offline', tarball(), ...PEERS)
  }, 300_000)
  afterAll(() => rmSync(root, { recursive: true, force: true }))

  /** A project below `app`, which has what is installed there, and `links` from this checkout. */
  function newProject({ type, fixture, links = {} }) {
    const folder = mkdtempSync(join(app, 'project-'))
    if (fixture) cpSync(join('test/package/fixtures', fixture), folder, { recursive: true })
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }))
    for (const [name, target] of Object.entries(links)) {
      link(target, join(folder, 'node_modules', name))
    }
    return folder
  }

  return { root, app, tarball, newProject }
}

/** Runs a server until the test ends, and waits until `path` answers 200. */
export async function startServer(node, args, { cwd, port, path = '/' }) {
  const server = spawn(node, args, { cwd, env: { ...env, PORT: port } })
  const started = { url: `http://127.0.0.1:${port}`, errors: '' }
  server.stdout.resume()
  server.stderr.on('data', (chunk) => {
    started.errors += chunk
  })
  const exited = once(server, 'exit')
  onTestFinished(() => server.kill() && exited)
  const answer = () =>
    fetch(started.url + path).then(
      ({ status }) => (status === 200 ? status : `${status} ${started.errors}`),
      () => started.errors,
    )
  await expect.poll(answer, { timeout: 45_000 }).toBe(200)
  return started
}
